import { InputError } from '../errors.ts';
import type { Model } from '../models/model.ts';
import { fieldsOf, type Options, parseOptions } from '../options.ts';
import { convectionDiffusion } from './convection-diffusion.ts';
import { descriptorLadder } from './descriptor-ladder.ts';
import type { Example, ExampleInfo } from './example.ts';
import { heatCube } from './heat-cube.ts';
import { massSpring } from './mass-spring.ts';
import { latticeNetwork, treeNetwork } from './networks.ts';
import { penzl } from './penzl.ts';
import { powerGrid } from './power-grid.ts';
import { rlcLadder } from './rlc-ladder.ts';
import { solidBlock } from './solid-block.ts';
import { bar, membrane } from './structures.ts';
import { oseen, stokes } from './stokes.ts';
import { TEXTBOOK_MODELS } from './textbook.ts';
import { movingTorch, multirateChain, periodicChain } from './time-varying.ts';

// prettier-ignore
const EXAMPLES: readonly Example[] = [
  penzl,
  convectionDiffusion,
  heatCube,
  massSpring,
  rlcLadder,
  bar,
  membrane,
  solidBlock,
  treeNetwork,
  latticeNetwork,
  descriptorLadder,
  powerGrid,
  stokes,
  oseen,
  periodicChain,
  multirateChain,
  movingTorch,
  ...TEXTBOOK_MODELS,
];

export const exampleInfos = (): ExampleInfo[] =>
  EXAMPLES.map(({ id, title, summary, suggestedOrder, parameters }) => ({
    id,
    title,
    summary,
    suggestedOrder,
    fields: fieldsOf(parameters),
  }));

/** `FOM-1` and `fom1` name the same example. */
const plain = (id: string): string => id.toLowerCase().replaceAll('-', '');

function findExample(id: string): Example {
  const example = EXAMPLES.find((candidate) => plain(candidate.id) === plain(id));
  if (!example)
    throw new InputError(
      `There is no example "${id}". The examples are ${EXAMPLES.map((e) => e.id).join(', ')}.`,
    );
  return example;
}

export function buildExample(id: string, parameters: Options = {}): Model {
  const example = findExample(id);
  return example.build(parseOptions(example.title, example.parameters, parameters));
}
