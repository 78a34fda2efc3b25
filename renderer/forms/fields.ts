// Fields that the window's own forms share.
import type { Kind } from '../../core/models/model.ts';
import { KINDS } from '../../core/models/roles.ts';
import { type Field, flagOf } from '../../core/options.ts';
import type { Choice } from '../controls/types.ts';

export const formField = (field: Omit<Field, 'flag' | 'required'> & { required?: boolean }): Field => ({
  flag: flagOf(field.key),
  required: false,
  ...field,
});

export const SAMPLE_TIME = formField({
  key: 'sampleTime',
  type: 'number',
  title: 'Sample time',
  unit: 's',
  description: 'Leave it empty for continuous time.',
  minimum: 0,
});

export const KIND_CHOICES: readonly Choice<Kind>[] = Object.entries(KINDS).map(([kind, { title }]) => ({
  value: kind as Kind,
  label: title,
}));
