// Fields that the window's own forms share.
import { type Field, flagOf } from '../../core/options.ts';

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
