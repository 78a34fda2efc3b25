import { InputError } from '../../errors.ts';
import { sparseIdentity } from '../../linalg/sparse.ts';
import type { ModelKind } from '../kind.ts';
import type { Descriptor } from '../model.ts';
import { bestStorage, stateSpaceKind } from '../state-space.ts';
import { checkProjectors } from './laurent.ts';

const asStateSpace = (model: Descriptor): Parameters<typeof stateSpaceKind.matrices>[0] => ({
  ...model,
  kind: 'state-space',
});

export const descriptorKind: ModelKind<Descriptor> = {
  build(matrices, sampleTime) {
    const { Pl, Pr } = matrices;
    if (!Pl !== !Pr)
      throw new InputError(`${Pl ? 'Pr' : 'Pl'} is missing: give both spectral projectors, or neither.`);
    const { E, ...parts } = stateSpaceKind.build(matrices, sampleTime);
    const model = {
      ...parts,
      kind: 'descriptor',
      E: E ?? bestStorage(sparseIdentity(parts.A.rows)),
    } as const;
    if (!Pl || !Pr) return model;
    checkProjectors(model, Pl, Pr);
    return { ...model, Pl: bestStorage(Pl), Pr: bestStorage(Pr) };
  },
  matrices: ({ A, B, C, D, E, Pl, Pr }) => ({ A, B, C, D, E, ...(Pl && { Pl, Pr }) }),
  summarize: (model) => ({ ...stateSpaceKind.summarize(asStateSpace(model)), kind: 'descriptor' }),
  firstOrder: (model) => model,
  selectChannels: (model, inputs, outputs) =>
    ({
      ...stateSpaceKind.selectChannels(asStateSpace(model), inputs, outputs),
      kind: 'descriptor',
    }) as Descriptor,
};
