// Real exports and awkward models stay outside the repository, and are found through RITZ_SAMPLES.
import { join } from 'node:path';
import type { ImportChoices } from '../../core/formats/types.ts';
import { buildFrom } from '../../native-worker/build.ts';

/** For `describe.skipIf`. Where the variable is set, a missing file is a failure. */
export const noSamples = !process.env.RITZ_SAMPLES;

export const samplePath = (name: string) => join(process.env.RITZ_SAMPLES!, name);

/** The model in a file such as `faults/flutter.mat`. */
export const sample = async (name: string, choices: ImportChoices = {}) =>
  (await buildFrom({ type: 'files', paths: [samplePath(name)], choices })).model;
