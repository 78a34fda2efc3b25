// A large model's stand-in, kept under its hash. It can be built again, so no fault of it may stop a job.
import * as z from 'zod';
import { InputError } from '../core/errors.ts';
import type { Matrix } from '../core/linalg/types.ts';
import { matricesOf, summarize } from '../core/models/kinds.ts';
import type { Model, ModelSummary } from '../core/models/model.ts';
import { checkRoles } from '../core/models/validate.ts';
import type { RouteName, StandIn } from '../core/stand-in/types.ts';
import type { StandInStore } from '../native-worker/jobs.ts';
import { stampOf } from '../native-worker/stand-in-stamp.ts';
import type { Slot } from './documents.ts';
import { count, list, model, real } from './model-shapes.ts';
import type { ModelRecord } from './records.ts';
import { analysisParts } from './result-shapes.ts';
import type { Storage } from './storage.ts';

/** Raise this when stand-ins that are stored already should no longer be believed. */
const EDITION = 1;

const doubles = z.custom<Float64Array>((value) => value instanceof Float64Array);
const size = real.refine((value) => value >= 0);
const norms = z.object({ h2: size, hinf: size });

function shapeFor({ inputs, outputs, sampleTime }: ModelSummary): z.ZodType<StandIn> {
  const gain: z.ZodType<Matrix> = z.object({
    rows: z.literal(outputs),
    cols: z.literal(inputs),
    data: doubles,
  });
  return z.object({
    route: z.custom<RouteName>((name) => typeof name === 'string'),
    model: z.custom<Model>((value) => {
      const small = value as Model;
      if (!model.safeParse(small).success) return false;
      try {
        checkRoles(small.kind, matricesOf(small));
        const own = summarize(small);
        return own.inputs === inputs && own.outputs === outputs && own.sampleTime === sampleTime;
      } catch {
        return false;
      }
    }),
    split: z.object({ polynomial: z.array(gain).min(1), index: count, finiteOrder: count }).optional(),
    stability: analysisParts.stability,
    size: norms,
    distance: norms,
    gap: z
      .object({ omega: doubles, difference: doubles, gain: doubles })
      .refine((gap) =>
        [gap.difference, gap.gain].every(({ length }) => length > 0 && length === gap.omega.length),
      ),
    solves: list(z.object({ omega: real, G: z.object({ re: gain, im: gain }) })),
    isFinal: z.boolean(),
  });
}

/** Apart from the stand-in, so that each job can compare it without reading any array. */
const STAMP: Slot<string> = { name: 'stand-in-stamp', shape: z.string() };

/** A project that is damaged here, full, read-only or closed has no stand-in to give, and takes none. */
function unlessFaulty<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function standInStore(
  { connection, documents }: Storage,
  { hash, summary }: ModelRecord,
): StandInStore {
  const owner = `model:${hash}` as const;
  const slot = {
    name: 'stand-in',
    shape: z.object({ edition: z.literal(EDITION), hash: z.literal(hash), standIn: shapeFor(summary) }),
  };
  return {
    stamp: () => unlessFaulty(() => documents.find(owner, STAMP)),
    load() {
      const found = unlessFaulty(() => documents.get(owner, slot));
      // Its chunks must go with it, or an equal stand-in would be stored in the damaged ones again.
      if (!found) unlessFaulty(() => [STAMP, slot].forEach((each) => documents.remove(owner, each)));
      return found?.standIn;
    },
    save(standIn) {
      const stored = { edition: EDITION, hash, standIn } as const;
      if (!slot.shape.safeParse(stored).success) return;
      unlessFaulty(() =>
        connection.change(() => {
          documents.put(owner, slot, stored);
          documents.put(owner, STAMP, stampOf(standIn));
        }),
      );
    },
  };
}
