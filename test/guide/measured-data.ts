// The analyser's file of the page: a two-port with four resonances, and noise.
import { join } from 'node:path';
import { linearSpace } from '../../core/linalg/spacing.ts';
import { saveModel } from '../../native-worker/files/export.ts';
import { noisy, resonators } from '../support/measured.ts';

export function prepare(folder: string) {
  const omega = linearSpace(0.1e9, 6e9, 201).map((hertz) => 2 * Math.PI * hertz);
  const model = noisy(resonators(2, 4, omega, 'S'), 0.003, 1);
  const labels = { name: 'filter', inputs: [], outputs: [] };
  saveModel(join(folder, 'filter.s2p'), { model, labels, form: 'structured', format: 'touchstone' });
}
