// Changes to the steps of a time-varying model under edit.
import { columnVector } from '../../core/linalg/matrix.ts';
import { range } from '../../core/linalg/spacing.ts';
import { KINDS } from '../../core/models/roles.ts';
import { HORIZON, namedSteps, stepNames } from '../../core/models/steps.ts';
import { ORIGIN, type Sheet, sheetOf, valueAt } from './grid/sheet.ts';
import type { Sheets } from './sheets.ts';

export const stepsOf = (role: string, sheets: Sheets): Sheet[] =>
  stepNames(role, sheets).flatMap((name) => sheets[name] ?? []);

/** With one sheet the matrix is constant. */
export function withSteps(role: string, sheets: Sheets, steps: readonly Sheet[]): Sheets {
  const old = new Set(stepNames(role, sheets));
  const others = Object.entries(sheets).filter(([name]) => !old.has(name));
  return { ...Object.fromEntries(others), ...namedSteps(role, steps) };
}

/** Drops steps from the end, or repeats the last. */
export const stretched = (steps: readonly Sheet[], count: number): Sheet[] =>
  range(count).map((k) => steps[Math.min(k, steps.length - 1)]);

/** Gives this many steps to each matrix that varies, or to A if none does. */
export function withStepCount(sheets: Sheets, count: number): Sheets {
  const roles = KINDS['time-varying'].roles.map(({ name }) => name);
  const varying = roles.filter((role) => stepNames(role, sheets).length > 1);
  return (varying.length > 0 ? varying : [roles[0]]).reduce(
    (changed, role) => withSteps(role, changed, stretched(stepsOf(role, sheets), count)),
    sheets,
  );
}

export const horizonIn = (sheets: Sheets): number | undefined =>
  sheets[HORIZON] && valueAt(sheets[HORIZON], ORIGIN);

export const withHorizon = (sheets: Sheets, horizon: number | undefined): Sheets => ({
  ...sheets,
  [HORIZON]: horizon === undefined ? undefined : sheetOf(columnVector([horizon])),
});
