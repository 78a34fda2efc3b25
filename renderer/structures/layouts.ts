import type { Layout } from '../../core/formats/structures/types.ts';
import type { ModelRecord } from '../../db/records.ts';
import { ritz } from '../state/bridge.ts';
import { project } from '../state/project.svelte.ts';
import { RemoteCache } from '../state/remote.svelte.ts';

/** By content hash, which means the same in any project. */
const layouts = new RemoteCache<Layout>((hash) => project.models.some((model) => model.hash === hash));

/** A model's map and mesh. Undefined until they arrive. */
export const layoutOf = ({ id, hash, summary }: ModelRecord): Layout | undefined =>
  summary.hasNodes ? layouts.read(hash, () => ritz.layout({ modelId: id })) : {};

/** A structure, or heat conduction from a finite-element program. */
export const hasModes = ({ kind, hasNodes = false }: ModelRecord['summary']): boolean =>
  kind === 'second-order' || hasNodes;
