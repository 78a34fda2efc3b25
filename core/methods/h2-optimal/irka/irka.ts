import { project } from '../../../models/algebra.ts';
import { firstOrder } from '../../../models/kinds.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../../method.ts';
import { BEATTIE_GUGERCIN_INEXACT, GUGERCIN_ANTOULAS_BEATTIE_2008 } from '../../common/options/citations.ts';
import { tangentialBases } from '../../common/krylov/bases.ts';
import { iterateShifts } from '../../common/shifts/iteration.ts';
import { mirroredPoles } from '../../common/krylov/tangents.ts';
import { irkaOptions, type IrkaStep, watched, withSolver } from './options.ts';

/**
 * Tangential IRKA: Gugercin, Antoulas and Beattie (2008), Algorithm 4.1 with Remarks 4.1 and 4.2. `iterateShifts`
 * repeats this step from its starts until the shifts stay put, and steps in where they will not.
 */
const irkaStep: IrkaStep = (system, tangents, pencil, onFactor) => {
  // V spans (σᵢE − A)⁻¹Bbᵢ and W spans (σᵢE − A)⁻ᵀCᵀcᵢ: (2.6) and (2.7).
  const { V, W } = tangentialBases(system, tangents, pencil, onFactor);
  // The projection matches G and its derivative at each σᵢ.
  const model = project(system, { V, W });
  // σᵢ ← −λᵢ, with bᵢ and cᵢ from the residue at λᵢ.
  return { V, W, model, mirrored: mirroredPoles(model) };
};

export const irka = defineMethod({
  id: 'irka',
  title: 'IRKA',
  goal: 'h2-optimal',
  summary:
    'A locally H2-optimal model by iterated interpolation: the usual choice for the smallest average error.',
  citations: [
    GUGERCIN_ANTOULAS_BEATTIE_2008,
    'C. Beattie, Z. Drmač and S. Gugercin, “Revisiting IRKA: connections with pole placement and backward stability”, preprint.',
    BEATTIE_GUGERCIN_INEXACT,
  ],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  suits: () => ({
    reason: 'On a stable model it usually has the least average error for its order.',
  }),
  screensStability: ({ solver }) => solver === 'gmres',
  options: irkaOptions,
  run: (model, options, context) =>
    withSolver(firstOrder(model), options, context, (system, solver) =>
      watched(system, options, solver, irkaStep, (step) =>
        iterateShifts(system, options, context, step, { hermite: true, accuracy: solver?.accuracy }),
      ),
    ),
});
