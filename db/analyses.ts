import * as z from 'zod';
import type { AnalysisPart, ModelAnalysis } from '../core/analysis/results.ts';
import type { Slot } from './documents.ts';
import { analysisParts } from './result-shapes.ts';
import type { Storage } from './storage.ts';

const PARTS = Object.keys(analysisParts) as AnalysisPart[];

const partSlot = (part: AnalysisPart): Slot<unknown> => ({ name: part, shape: analysisParts[part] });

const reasonSlot = (part: AnalysisPart): Slot<string> => ({ name: `no-${part}`, shape: z.string() });

/**
 * What is known of each model, part by part, under its content hash. A passing reason for a missing part stays out
 * of the file: it is shown while the project is open, and whoever opens it next tries that part again.
 */
export class Analyses {
  readonly #storage: Storage;
  readonly #passing = new Map<string, ModelAnalysis['unavailable']>();

  constructor(storage: Storage) {
    this.#storage = storage;
  }

  of(hash: string): ModelAnalysis {
    const stored = (slotOf: typeof partSlot): [AnalysisPart, unknown][] =>
      PARTS.flatMap((part) => {
        const value = this.#storage.documents.find(`model:${hash}`, slotOf(part));
        return value === undefined ? [] : [[part, value]];
      });
    const values = Object.fromEntries(stored(partSlot));
    const passing = Object.entries(this.#passing.get(hash) ?? {}).filter(([part]) => !values[part]);
    const reasons = [...passing, ...stored(reasonSlot)];
    return { ...values, ...(reasons.length > 0 && { unavailable: Object.fromEntries(reasons) }) };
  }

  missing(hash: string, parts: readonly AnalysisPart[] = PARTS): AnalysisPart[] {
    return parts.filter((part) => !this.#isStored(hash, part) && !this.#passing.get(hash)?.[part]);
  }

  /** Parts that are stored already stay as they are. */
  add(hash: string, analysis: ModelAnalysis): void {
    const { connection, documents } = this.#storage;
    connection.change(() => {
      for (const part of PARTS.filter((part) => !this.#isStored(hash, part))) {
        const reason = analysis.unavailable?.[part];
        if (analysis[part]) documents.put(`model:${hash}`, partSlot(part), analysis[part]);
        else if (analysis.passing?.includes(part))
          this.#passing.set(hash, { ...this.#passing.get(hash), [part]: reason });
        else if (reason) documents.put(`model:${hash}`, reasonSlot(part), reason);
      }
    });
  }

  #isStored(hash: string, part: AnalysisPart): boolean {
    return [partSlot(part), reasonSlot(part)].some((slot) =>
      this.#storage.documents.has(`model:${hash}`, slot),
    );
  }
}
