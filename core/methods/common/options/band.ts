import * as z from 'zod';
import { bandErrors } from '../../../analysis/norms/band.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import type { Band } from '../../../analysis/stability/spectrum.ts';
import type { System } from '../../../models/model.ts';
import { field } from '../../../options.ts';
import { significant } from '../../../significant.ts';

export const bandOption = (description: string): z.ZodOptional<z.ZodArray<z.ZodNumber>> =>
  field(z.array(z.number().min(0)).length(2).optional(), { title: 'Band', description, unit: 'rad/s' });

/** The comparison table's errors are over all frequencies, so a run that aims at a band reports these too. */
export function bandErrorTable(full: System, reduced: System, band: Band): Diagnostic {
  const { h2, hinf } = bandErrors(full, reduced, band);
  return {
    type: 'table',
    title: `Errors from ${significant(band.low, 4)} to ${significant(band.high, 4)} rad/s`,
    note: 'Estimates from samples, relative to the full model’s norms within the band.',
    columns: ['Norm', 'Absolute', 'Relative'],
    rows: [
      ['H2', h2.value, h2.relative],
      ['H∞', hinf.value, hinf.relative],
    ],
  };
}
