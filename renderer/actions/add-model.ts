import type { MatrixEdit } from '../../core/models/patchwork.ts';
import type { Derivation } from '../../core/models/source.ts';
import type { ModelRecord } from '../../db/records.ts';
import type { Requests } from '../../main/api.ts';
import { ritz } from '../state/bridge.ts';
import { layout } from '../state/layout.svelte.ts';
import { selection } from '../state/selection.svelte.ts';

/** Shows a model that has just been made, ready to be reduced. */
function present({ id }: ModelRecord): void {
  selection.select({ type: 'model', id }, 'overview');
  layout.showSettings('reduce');
}

export const addModel = async (request: Parameters<Requests['addModel']>[0]): Promise<void> =>
  present(await ritz.addModel(request));

export const addExample = (id: string): Promise<void> =>
  addModel({ source: { type: 'example', id, parameters: {} } });

export const editMatrices = async (modelId: number, edit: MatrixEdit): Promise<void> =>
  present(await ritz.editMatrices({ modelId, edit }));

export const deriveModel = async (
  model: ModelRecord,
  derivation: Derivation,
  asCopy: boolean,
): Promise<void> => present(await ritz.deriveModel({ modelId: model.id, derivation, asCopy }));

export const promoteRun = async (runId: number): Promise<void> => present(await ritz.promoteRun({ runId }));
