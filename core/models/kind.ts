import type { Matrices, Model, ModelSummary, System } from './model.ts';

/** The operations that differ between kinds of model. `roles.ts` describes their matrices. */
export interface ModelKind<M extends Model> {
  /** From matrices whose presence, shapes and finiteness have been checked. Checks the kind's own structure. */
  build(matrices: Matrices, sampleTime: number | undefined): M;
  /** The model's own matrices, from which `build` makes it again. */
  matrices(model: M): Matrices;
  summarize(model: M): ModelSummary;
  /** The same transfer function in first-order form. A periodic model gives its lifted system. */
  firstOrder(model: M): System;
  /** Keeps these 0-based inputs and outputs. The result is of a plainer kind if the structure is lost. */
  selectChannels(model: M, inputs: readonly number[], outputs: readonly number[]): Model;
}
