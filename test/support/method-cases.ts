// A small problem for each method. Most take the standard one.
import { randomStructure } from './second-order.ts';
import { points, randomModel } from './models.ts';
import { bus } from '../../bench/circuits/netlists.ts';
import { deckModel } from '../../bench/fuzz/circuits.ts';
import { randomNetwork } from './networks.ts';
import { randomPortHamiltonian } from './passive.ts';
import { randomSequence } from './time-varying.ts';
import { sampled, sevenPoles, SWEEP } from './measured.ts';

const STANDARD = { model: () => randomModel(7), options: { order: 4 } };

const PASSIVE = { model: () => randomPortHamiltonian(7) };

const DISCRETE = { model: () => randomModel(7, { sampleTime: 1 }) };

const SAMPLED = { model: () => sampled(sevenPoles(2, 2), SWEEP) };

const CASES = {
  fit: SAMPLED,
  loewner: SAMPLED,
  aaa: SAMPLED,
  era: { ...DISCRETE, options: { order: 4, terms: 40 } },
  'ltv-bt': { model: () => randomSequence(7), options: { order: 3, rank: [5] } },
  'ltv-dominant-subspace': { model: () => randomSequence(7, { horizon: 12 }) },
  'quad-isrk': { options: { order: 4, nodes: 40 } },
  rlrg: DISCRETE,
  rlrh: DISCRETE,
  'bt-controller': { options: { order: 4, plant: { A: [[-1]], B: [[1]], C: [[0.001]] } } },
  'so-bt': { model: () => randomStructure(7) },
  'craig-bampton': { model: () => randomStructure(7), options: { order: 4, interface: '1,2' } },
  guyan: { model: () => randomStructure(7), options: { interface: '1,2,3' } },
  circuit: { model: () => deckModel(bus(2, 6).text), options: { band: [0, 1e10] } },
  'network-h2': { model: () => randomNetwork(7) },
  'so-mm': { model: () => randomStructure(7) },
  'ph-interpolation': PASSIVE,
  'irka-ph': PASSIVE,
  'ph-effort-constraint': PASSIVE,
  'ph-realization': PASSIVE,
  prbt: PASSIVE,
  'spectral-factor': PASSIVE,
  spark: { options: {} },
  'mm-family': { options: { points: points(0, 1), gains: [1, 2] } },
};

export const methodCase = (id: string) => ({ ...STANDARD, ...CASES[id] });
