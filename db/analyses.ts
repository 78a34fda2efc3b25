import * as z from 'zod';
import type { AnalysisPart, ModelAnalysis, StandInSummary } from '../core/analysis/results.ts';
import type { Slot } from './documents.ts';
import { count, real } from './model-shapes.ts';
import type { ModelRecord } from './records.ts';
import { analysisParts } from './result-shapes.ts';
import type { Storage } from './storage.ts';

const PARTS = Object.keys(analysisParts) as AnalysisPart[];

const partSlot = (part: AnalysisPart): Slot<unknown> => ({ name: part, shape: analysisParts[part] });

const reasonSlot = (part: AnalysisPart): Slot<string> => ({ name: `no-${part}`, shape: z.string() });

/** Where the figures come from. An analysis without this was stored by a version that had no stand-ins. */
const SOURCE: Slot<{ standIn?: StandInSummary }> = {
  name: 'source',
  shape: z.object({ standIn: z.object({ states: count, h2: real, hinf: real }).optional() }),
};

type Subject = Pick<ModelRecord, 'hash' | 'summary'>;

/**
 * What is known of each model, part by part, under its content hash. A passing reason for a missing part stays out
 * of the file: it is shown while the project is open, and whoever opens it next tries that part again.
 */
export class Analyses {
  readonly #storage: Storage;
  readonly #passing = new Map<string, ModelAnalysis['unavailable']>();

  readonly #wasHard: (model: Subject) => boolean;

  constructor(storage: Storage, wasHard: (model: Subject) => boolean) {
    this.#wasHard = wasHard;
    this.#storage = storage;
  }

  of(model: Subject, parts: readonly AnalysisPart[] = PARTS): ModelAnalysis {
    const { hash } = model;
    if (this.#isOutdated(model)) return {};
    const stored = (
      slotOf: typeof partSlot,
      wanted: readonly AnalysisPart[] = PARTS,
    ): [AnalysisPart, unknown][] =>
      wanted.flatMap((part) => {
        const value = this.#storage.documents.find(`model:${hash}`, slotOf(part));
        return value === undefined ? [] : [[part, value]];
      });
    const values = Object.fromEntries(stored(partSlot, parts));
    const passing = Object.entries(this.#passing.get(hash) ?? {}).filter(
      ([part]) => !this.#isStored(hash, part as AnalysisPart),
    );
    const reasons = [...passing, ...stored(reasonSlot)];
    return {
      ...values,
      ...this.#storage.documents.find(`model:${hash}`, SOURCE),
      ...(reasons.length > 0 && { unavailable: Object.fromEntries(reasons) }),
    };
  }

  async gradually(model: Subject): Promise<ModelAnalysis> {
    const [{ documents }, owner] = [this.#storage, `model:${model.hash}` as const];
    const analysis = this.of(model, []);
    for (const part of this.#isOutdated(model) ? [] : PARTS) {
      if (documents.has(owner, partSlot(part)))
        Object.assign(analysis, { [part]: await documents.getGradually(owner, partSlot(part)) });
    }
    return analysis;
  }

  missing(model: Subject, parts: readonly AnalysisPart[] = PARTS): AnalysisPart[] {
    const { hash } = model;
    if (this.#isOutdated(model)) return [...parts];
    return parts.filter((part) => !this.#isStored(hash, part) && !this.#passing.get(hash)?.[part]);
  }

  /** Parts that are stored already stay as they are, unless the whole analysis is outdated. */
  add(model: Subject, analysis: ModelAnalysis): void {
    const { connection, documents } = this.#storage;
    const { hash } = model;
    connection.change(() => {
      if (this.#isOutdated(model)) {
        for (const slot of [...PARTS.map(partSlot), ...PARTS.map(reasonSlot)])
          documents.remove(`model:${hash}`, slot);
      }
      // Later parts come from a stand-in that is no further off than the first.
      if (this.#wasHard(model) && !documents.find(`model:${hash}`, SOURCE)?.standIn)
        documents.put(`model:${hash}`, SOURCE, { standIn: analysis.standIn });
      for (const part of PARTS.filter((part) => !this.#isStored(hash, part))) {
        const reason = analysis.unavailable?.[part];
        if (analysis[part]) documents.put(`model:${hash}`, partSlot(part), analysis[part]);
        else if (analysis.passing?.includes(part))
          this.#passing.set(hash, { ...this.#passing.get(hash), [part]: reason });
        else if (reason) documents.put(`model:${hash}`, reasonSlot(part), reason);
      }
    });
  }

  /** What such a version stored stands if it reached an exact answer, or if nothing can be written in its place. */
  #isOutdated(model: Subject): boolean {
    const { connection, documents } = this.#storage;
    const owner = `model:${model.hash}` as const;
    if (connection.access === 'read' || !this.#wasHard(model) || documents.has(owner, SOURCE)) return false;
    const stability = documents.find(owner, { name: 'stability', shape: analysisParts.stability });
    const h2 = documents.find(owner, { name: 'h2', shape: analysisParts.h2 });
    return !(stability?.stable && h2?.quality === 'exact' && documents.has(owner, partSlot('hankel')));
  }

  #isStored(hash: string, part: AnalysisPart): boolean {
    return [partSlot(part), reasonSlot(part)].some((slot) =>
      this.#storage.documents.has(`model:${hash}`, slot),
    );
  }
}
