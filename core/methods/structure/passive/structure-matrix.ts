// Matrices X that certify a property, which every projection along X·V then inherits: Cheng, Section 2.3.
import * as z from 'zod';
import { denseBalancing, minimalForm, normalForm } from '../../../analysis/gramians/balancing.ts';
import { compactForm, energyForm } from '../../../analysis/passivity/energy-form.ts';
import { hinfNorm } from '../../../analysis/norms/hinf.ts';
import { lyapunov } from '../../../equations/dense.ts';
import { solveRiccati } from '../../../equations/riccati.ts';
import { InputError, NumericalError } from '../../../errors.ts';
import { isPositiveDefinite } from '../../../linalg/definite.ts';
import { inner, multiply, product, solve } from '../../../linalg/dense.ts';
import {
  add,
  combine,
  identity,
  maxAbs,
  norm,
  scale,
  subtract,
  symmetricPart,
  tabulate,
  transpose,
} from '../../../linalg/matrix.ts';
import { isSymmetric } from '../../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../../linalg/types.ts';
import { project, type ReducedModel } from '../../../models/algebra.ts';
import { firstOrder, summarize } from '../../../models/kinds.ts';
import type { Model, System } from '../../../models/model.ts';
import { energyBases, fromUnitEnergy } from '../../../models/port-hamiltonian/algebra.ts';
import { portHamiltonianSystem } from '../../../models/port-hamiltonian/kind.ts';
import { field } from '../../../options.ts';
import type { Outcome } from '../../method.ts';
import { cannotBePassive, chosenForm, passiveOutcome, storageOption } from './options.ts';

/** A realisation of the model, with its structure matrix. */
export interface Structure {
  readonly system: System;
  /** Absent where the states have been scaled so that it is the identity. */
  readonly X?: AnyMatrix;
}

export interface CertifiedStructure extends Structure {
  /** What to report of a reduced model whose own structure matrix is the identity. */
  describe(reduced: ReducedModel): Outcome;
}

/** Lemma 2, in the coordinates that make VᵀXV the identity. */
export const structuredProjection = ({ system, X }: Structure, V: Matrix): ReducedModel =>
  project(system, energyBases(X, V));

const supplyPart = (name: string, shape: string): z.ZodDefault<z.ZodArray<z.ZodNumber>> =>
  field(z.array(z.number()).min(1).default([0]), {
    title: `Supply ${name}`,
    description: `${name} in the supply rate yᵀQy + 2yᵀSu + uᵀRu: one number for that multiple of the identity, or the ${shape} entries row by row.`,
    advanced: true,
  });

export const structureOptions = {
  structure: field(
    z
      .enum([
        'auto',
        'passivity',
        'observability',
        'controllability',
        'stability',
        'bounded-real',
        'dissipative',
      ])
      .default('auto'),
    {
      title: 'Property to keep',
      description:
        'Each keeps stability too. auto is passivity where the model has an energy matrix of its own or a storage matrix is chosen, and otherwise observability.',
    },
  ),
  storage: storageOption(),
  gain: field(z.number().positive().default(1), {
    title: 'Gain bound',
    description: 'For bounded-real: the H∞ norm that the result must not exceed.',
    advanced: true,
  }),
  supplyQ: supplyPart('Q', 'outputs × outputs'),
  supplyS: supplyPart('S', 'outputs × inputs'),
  supplyR: supplyPart('R', 'inputs × inputs'),
};

export type StructureOptions = z.output<z.ZodObject<typeof structureOptions>>;

interface Supply {
  readonly Q: Matrix;
  readonly S: Matrix;
  readonly R: Matrix;
}

function supplyMatrix(flag: string, entries: readonly number[], rows: number, cols: number): Matrix {
  if (entries.length === 1) return tabulate(rows, cols, (i, j) => (i === j ? entries[0] : 0));
  if (entries.length === rows * cols) return tabulate(rows, cols, (i, j) => entries[i * cols + j]);
  throw new InputError(`${flag} needs one number or ${rows} × ${cols} of them, but has ${entries.length}.`);
}

/** Rounding leaves a semidefinite matrix no further below zero than this share of its size. */
const NEGATIVITY = 1e-12;

function supplyFrom(
  { D }: System,
  { supplyQ, supplyS, supplyR }: Pick<StructureOptions, 'supplyQ' | 'supplyS' | 'supplyR'>,
): Supply {
  const Q = supplyMatrix('supply-q', supplyQ, D.rows, D.rows);
  const R = supplyMatrix('supply-r', supplyR, D.cols, D.cols);
  if (!isSymmetric(Q) || !isSymmetric(R)) throw new InputError('supply-q and supply-r must be symmetric.');
  if (!isPositiveDefinite(scale(Q, -1), NEGATIVITY * maxAbs(Q) || 1)) {
    throw new InputError('supply-q must be negative semidefinite: a projection keeps no other supply rate.');
  }
  return { Q, S: supplyMatrix('supply-s', supplyS, D.rows, D.cols), R };
}

/** Shares of the Riccati equation's constant term that are added to it in turn, so that X is definite. */
const STRICTNESS = [1e-7, 1e-10];

/** Lemma 1 as a Riccati equation. X is returned only if it satisfies the inequality. */
function dissipationCertificate({ A, B, C, D }: ReducedModel, { Q, S, R }: Supply): Matrix {
  const direct = symmetricPart(add(R, inner(D, combine(2, S, 1, multiply(Q, D)))));
  if (!isPositiveDefinite(direct)) {
    throw new InputError(
      'The supply rate must be positive at infinite frequency: R + DᵀS + SᵀD + DᵀQD is not positive definite. For passivity, choose that structure.',
    );
  }
  const N = inner(C, add(S, multiply(Q, D)));
  const gain = solve(direct, transpose(N));
  const [F, G] = [subtract(A, multiply(B, gain)), multiply(B, solve(direct, transpose(B)))];
  const H = symmetricPart(subtract(multiply(N, gain), inner(C, multiply(Q, C))));
  for (const share of STRICTNESS) {
    const shift = share * (norm(H) || norm(inner(C, C)));
    try {
      const { X } = solveRiccati({ A: F, G: scale(G, -1), H: combine(1, H, shift, identity(A.rows)) });
      const slack = symmetricPart(combine(-2, multiply(X, F), -1, add(product(X, G, X), H)));
      if (isPositiveDefinite(slack) && isPositiveDefinite(X)) return X;
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
    }
  }
  throw new InputError(
    'No storage function was found: the model is not strictly dissipative for this supply rate.',
  );
}

function gainSupply(system: System, gain: number): Supply {
  const { value, frequency } = hinfNorm(system);
  if (value >= gain) {
    throw new InputError(
      `The gain bound ${gain} must exceed the model’s own gain, which is ${value.toPrecision(5)} at the frequency ${frequency?.toPrecision(4)} rad/s.`,
    );
  }
  return supplyFrom(system, { supplyQ: [-1 / gain], supplyS: [0], supplyR: [gain] });
}

/** `keepsStates` asks for a port-Hamiltonian model's own states, on which plain gradient steps depend. */
function passiveStructure(
  model: Model,
  { storage }: StructureOptions,
  user: string,
  keepsStates: boolean,
): CertifiedStructure {
  const refusal = cannotBePassive(summarize(model));
  if (refusal) throw new InputError(`${user} cannot keep passivity. ${refusal}`);
  const form = chosenForm(model, storage, user);
  return {
    system: portHamiltonianSystem(keepsStates ? form.model : compactForm(form.model)),
    ...(keepsStates && { X: form.model.Q }),
    describe: (reduced) => passiveOutcome(form, { model: fromUnitEnergy(reduced) }),
  };
}

/** Other than for passivity, it is found on the numerically minimal balanced realisation. */
export function structureFor(
  model: Model,
  options: StructureOptions,
  user: string,
  keepsStates: boolean,
): CertifiedStructure {
  const usual = (): 'passivity' | 'observability' =>
    options.storage !== 'auto' || energyForm(model) ? 'passivity' : 'observability';
  const property = options.structure === 'auto' ? usual() : options.structure;
  if (property === 'passivity') return passiveStructure(model, options, user, keepsStates);
  const full = firstOrder(model);
  const small = minimalForm(full).truncation?.system;
  if (!small)
    throw new InputError('No input reaches an output through the states, so there is nothing to reduce.');
  const keeping = (system: System, ...kept: string[]): CertifiedStructure => ({
    system,
    describe: (reduced) => ({ model: reduced, preserved: ['stability', ...kept] }),
  });
  const scaledBy = (X: Matrix): System => structuredProjection({ system: small, X }, identity(X.rows));
  switch (property) {
    case 'observability':
    case 'controllability': {
      const balancing = denseBalancing(small);
      return keeping(
        normalForm(balancing, balancing.rank, property === 'observability' ? 'output' : 'input'),
        property,
      );
    }
    case 'stability':
      return keeping(scaledBy(lyapunov(transpose(small.A), identity(small.A.rows))));
    case 'bounded-real':
      return keeping(
        scaledBy(dissipationCertificate(small, gainSupply(full, options.gain))),
        `gain below ${options.gain}`,
      );
    case 'dissipative':
      return keeping(scaledBy(dissipationCertificate(small, supplyFrom(full, options))), 'dissipativity');
  }
}
