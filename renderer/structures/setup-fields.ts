// The form of a structure's loads, sensors and damping, for the import and for a later change.
import type { StructurePlan } from '../../core/formats/structures/types.ts';
import type { Setup } from '../../core/models/mesh/setup.ts';
import type { Field, Options } from '../../core/options.ts';
import { significant } from '../../core/significant.ts';
import { formField } from '../forms/fields.ts';

const rayleigh = (key: string, title: string): Field =>
  formField({ key, title, type: 'number', minimum: 0, description: 'Takes the damping as αM + βK.' });

export const RAYLEIGH_FIELDS = [rayleigh('alpha', 'Rayleigh α'), rayleigh('beta', 'Rayleigh β')];

const RATIO_FIELD = formField({
  key: 'percent',
  title: 'Modal damping (%)',
  type: 'number',
  minimum: 0,
  maximum: 99,
  description: 'Of critical damping, on every mode. 0 is none.',
});

export function setupFields({ dofs, isHeat }: Pick<StructurePlan, 'dofs' | 'isHeat'>): Field[] {
  const example = dofs
    ? isHeat
      ? 'Nodes or sets, such as 12, TOP:mean'
      : 'Nodes or sets, such as 12:z, TIP:x:mean'
    : 'Rows, such as 3, 12';
  const kinds = isHeat ? '' : ' Add :velocity or :acceleration for those.';
  return [
    formField({ key: 'load', title: 'Loads', type: 'text', description: `${example}.` }),
    formField({
      key: 'sense',
      title: 'Sensors',
      type: 'text',
      description: `Empty means at the loads.${kinds}`,
    }),
    ...(isHeat ? [] : [RATIO_FIELD]),
  ];
}

export const placesIn = (text: string = ''): string[] =>
  text
    .split(',')
    .map((place) => place.trim())
    .filter(Boolean);

/** Parts a form's options into those of these fields, as a setup, and the others. */
export function splitSetup({ load, sense, percent, alpha, beta, ...others }: Options): [Setup, Options] {
  const setup = {
    ...(load !== undefined && { load: placesIn(load as string) }),
    ...(sense !== undefined && { sense: placesIn(sense as string) }),
    ...(percent !== undefined && { dampingRatio: significant(Number(percent) / 100, 12) }),
    ...((alpha ?? beta) !== undefined && {
      rayleigh: { alpha: Number(alpha ?? 0), beta: Number(beta ?? 0) },
    }),
  };
  return [setup, others];
}
