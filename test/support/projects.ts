// Small hand-made contents for projects. No kernel and no compute process is needed to store them.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { buildModel } from '../../core/models/kinds.ts';
import { Project } from '../../db/project.ts';
import { openDatabase } from '../../db/sqlite.ts';
import { contentHash } from '../../native-worker/content-hash.ts';

/** A folder that lasts as long as the test. Returns a function that names files in it. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'ritz-db-'));
  // Windows deletes no file that is open.
  const openings = ['open', 'read', 'openOrCreate'].map((name) => vi.spyOn(Project, name).mock.results);
  onTestFinished(() => {
    for (const { type, value } of openings.flat()) if (type === 'return') value.close();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  return (name = '') => join(folder, name);
}

const filled = (rows, cols, value) => ({ rows, cols, data: new Float64Array(rows * cols).fill(value) });

/** Poles at −1, −2, …, −order. */
export function diagonalModel(order, gain = 1) {
  const A = {
    rows: order,
    cols: order,
    colStart: Int32Array.from({ length: order + 1 }, (_, j) => j),
    rowIndex: Int32Array.from({ length: order }, (_, j) => j),
    values: Float64Array.from({ length: order }, (_, j) => -1 - j),
  };
  return buildModel('state-space', { A, B: filled(order, 1, 1), C: filled(1, order, gain) });
}

export const newModel = (model = diagonalModel(40), name = 'Plant') => ({
  model,
  hash: contentHash(model),
  origin: { type: 'matrices' },
  labels: { name },
});

export const stepOf = (iteration) => ({
  iteration,
  change: iteration === 1 ? Infinity : 10 ** -iteration,
  seconds: iteration / 8,
  shifts: [{ re: iteration, im: -0 }],
});

export const reductionOf = (order, changes = {}) => ({
  model: diagonalModel(order),
  method: 'irka',
  options: { order, seed: 1 },
  order,
  status: 'converged',
  iterations: 2,
  stable: true,
  seconds: order / 4,
  preserved: [],
  warnings: [],
  notes: [],
  convergence: { measure: 'Change of the shifts', tolerance: 1e-4, steps: [stepOf(1), stepOf(2)] },
  diagnostics: [
    { type: 'table', title: 'Residuals', columns: ['Value'], rows: [[NaN], [null], [{ re: 1, im: 2 }]] },
  ],
  ...changes,
});

const samples = { inputs: 1, outputs: 1, quality: 'exact' };
const [grid, values] = [Float64Array.of(1, 2), Float64Array.of(0.5, NaN)];
const response = { ...samples, omega: grid, re: values, im: values, singularValues: values, floor: 0 };
const time = { ...samples, time: grid, values };
const roots = { values: [{ re: -1, im: 0 }], complete: true };

export const ASSESSMENT = {
  h2: { value: Infinity, relative: Infinity, quality: 'exact', note: 'The feedthroughs differ.' },
  hinf: { value: 0.1, relative: 0.01, quality: 'estimate', frequency: 3 },
  checks: [{ property: 'passivity', holds: false }],
  notes: [],
  diagnostics: [],
  curves: { response, error: response, step: time, impulse: time, poles: roots, zeros: roots },
};

/** Adds a finished run with its errors, and returns its id. */
export function addRun(project, modelId, order) {
  const [id] = project.runs.queue(modelId, [{ name: `IRKA ${order}`, method: 'irka', options: { order } }]);
  project.runs.finish(id, reductionOf(order));
  project.runs.saveAssessment(id, ASSESSMENT);
  return id;
}

/** Looks at a closed project, or changes it, as another program would. */
export function withSqlite(path, work) {
  const db = openDatabase(path);
  try {
    return work(db);
  } finally {
    db.close();
  }
}

export const countRows = (path, table) =>
  withSqlite(path, (db) => db.prepare(`SELECT count(*) FROM ${table}`).pluck().get());

/** As `reduce` makes it: its state is the method's own checkpoint, with the same steps. */
export function checkpointAfter(steps) {
  const outcome = { ...reductionOf(1), convergence: { measure: 'Change', tolerance: 0, steps } };
  return { outcome, state: { outcome, state: null } };
}
