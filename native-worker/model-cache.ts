import { totalmem } from 'node:os';
import type { Model } from '../core/models/model.ts';

/** Enough for the models that one person moves between. */
const MOST_MODELS = 8;

/** Gramians and factors outweigh their model and are partly native, so the whole process is what is weighed. */
const SHARE_OF_MEMORY = 0.25;

function isMemoryShort(): boolean {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return process.memoryUsage.rss() > SHARE_OF_MEMORY * memory;
}

/**
 * Recent models by content hash. What is derived from a model is cached by the model's identity, so keeping the
 * object lets the runs of a sweep share their Gramians and responses.
 */
export class ModelCache {
  /** The one used longest ago comes first. */
  private readonly models = new Map<string, Model>();
  private readonly isFull: () => boolean;

  constructor(isFull: () => boolean = isMemoryShort) {
    this.isFull = isFull;
  }

  find(hash: string): Model | undefined {
    const model = this.models.get(hash);
    return model && this.keep(hash, model);
  }

  /** Returns the equal model that is here already, if there is one. The model in use is never dropped. */
  keep(hash: string, model: Model): Model {
    const kept = this.models.get(hash) ?? model;
    this.models.delete(hash);
    if (this.isFull()) this.models.clear();
    this.models.set(hash, kept);
    for (const old of [...this.models.keys()].slice(0, -MOST_MODELS)) this.models.delete(old);
    return kept;
  }
}
