// What travels between the preload script and the gateway. The preload is sandboxed, so this imports only types.
import type { Events, Requests } from './api.ts';

export const REQUEST_CHANNEL = 'ritz:request';

/** Only the preload script sends on this channel, with the paths that Electron gives for dropped files. */
export const DROP_CHANNEL = 'ritz:drop';

export const eventChannel = (name: keyof Events): string => `ritz:event:${name}`;

export type RequestName = keyof Requests;

export type Reply = { readonly value: unknown } | { readonly error: string };

const REQUESTS: Readonly<Record<RequestName, true>> = {
  startup: true,
  kernel: true,
  reportEdits: true,
  newProject: true,
  openProject: true,
  saveProjectAs: true,
  closeProject: true,
  setProjectInfo: true,
  undo: true,
  redo: true,
  chooseModelFiles: true,
  planImport: true,
  addModel: true,
  deriveModel: true,
  editMatrices: true,
  promoteRun: true,
  setLabels: true,
  matrices: true,
  analysis: true,
  advice: true,
  startRuns: true,
  previewDesign: true,
  resumeRun: true,
  cancelJob: true,
  runDetail: true,
  simulate: true,
  layout: true,
  modes: true,
  transients: true,
  explore: true,
  copyCommand: true,
  importRuns: true,
  saveComparison: true,
  rename: true,
  setNotes: true,
  duplicate: true,
  remove: true,
  exportModel: true,
  exportReport: true,
  exportPlot: true,
};

export const REQUEST_NAMES = Object.keys(REQUESTS) as RequestName[];
