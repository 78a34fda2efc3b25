// The commands that say what a model is.
import { type AnalysisPart, type ModelAnalysis, verdictOf } from '../../core/analysis/results.ts';
import { summarize } from '../../core/models/kinds.ts';
import { analysisFacts, spanFacts } from '../../views/facts.ts';
import {
  ABSENT,
  formatCount,
  formatNumber,
  formatScientific,
  type FrequencyUnit,
} from '../../views/format.ts';
import type { Command, Context } from '../command.ts';
import { frequencyUnitOf, HZ_FLAG } from '../hertz.ts';
import { handleOf, type LoadedModel } from '../loaded-model.ts';
import { loadModel, modelArgument } from '../model-argument.ts';
import { GRAMIANS_FLAG, matricesFile } from '../outputs.ts';
import { columns } from '../terminal.ts';

const NEEDED_PARTS: readonly AnalysisPart[] = ['stability', 'h2', 'hankel', 'hinf', 'dissipativity'];

/** As many as fit on a line. */
const HANKEL_VALUES_SHOWN = 5;

export const modelJson = ({ labels: { name }, built }: LoadedModel): object => ({
  ...summarize(built.model),
  name,
  hash: built.hash,
  notes: built.notes,
});

/** What the whole command has spent on the full model. */
export const workJson = ({ built }: LoadedModel, { compute }: Context): object => ({
  work: compute.work(summarize(built.model).order),
});

function modelRows({ labels: { name }, built }: LoadedModel): string[][] {
  const { kind, order, states = order, inputs, outputs, sampleTime, sparse } = summarize(built.model);
  return [
    ['Model', name],
    ['Kind', kind === 'sampled' ? kind : `${kind}, ${sparse ? 'sparse' : 'dense'}`],
    [
      kind === 'sampled' ? 'Samples' : 'Order',
      formatCount(order) + (states === order ? '' : ` (${formatCount(states)} states)`),
    ],
    ['Inputs', formatCount(inputs)],
    ['Outputs', formatCount(outputs)],
    [
      'Time',
      sampleTime === undefined ? 'continuous' : `discrete, sampled every ${formatNumber(sampleTime)} s`,
    ],
    ...spanFacts(summarize(built.model)).map(({ label, text = ABSENT }) => [label, text]),
    ['Hash', built.hash],
  ];
}

function analysisRows(analysis: ModelAnalysis, unit: FrequencyUnit): string[][] {
  const facts = analysisFacts(analysis, unit).map(({ label, text = ABSENT, tone, note }) => [
    label,
    `${text}${tone ? ' (!)' : ''}${note ? `   ${note}` : ''}`,
  ]);
  const next = Array.from(analysis.hankel?.values.subarray(1) ?? []);
  const shown = next.slice(0, HANKEL_VALUES_SHOWN).map((value) => formatScientific(value));
  const rest =
    next.length > shown.length ? [`and ${formatCount(next.length - shown.length)} more in --json`] : [];
  return next.length > 0 ? [...facts, ['The next ones', [...shown, ...rest].join(', ')]] : facts;
}

const analysisJson = ({
  stability,
  h2,
  hinf,
  hankel,
  dissipativity,
  unavailable = {},
}: ModelAnalysis): object => ({
  stable: stability?.stable ?? null,
  verdict: stability ? verdictOf(stability) : 'undecided',
  rigid: stability?.rigid ?? 0,
  h2: h2?.value ?? null,
  hinf: hinf?.value ?? null,
  hsv: hankel?.values ?? [],
  dissipative: dissipativity?.holds ?? null,
  mu: dissipativity?.mu ?? null,
  hinfFrequency: hinf?.frequency ?? null,
  quality: { h2: h2?.quality ?? null, hinf: hinf?.quality ?? null, hsv: hankel?.quality ?? null },
  remarks: {
    stable: stability?.note ?? unavailable.stability,
    h2: h2?.note ?? unavailable.h2,
    hinf: hinf?.note ?? unavailable.hinf,
    hsv: hankel?.byStep ? 'The largest of each over all steps.' : unavailable.hankel,
    dissipative: dissipativity?.note,
  },
});

export const info: Command = {
  name: 'info',
  usage: 'MODEL',
  summary: 'Shows the kind and size of a model.',
  takesModel: true,
  flags: [],
  async run(args, context) {
    const model = await loadModel(modelArgument(args, 'exports'), context);
    return { json: modelJson(model), lines: columns(modelRows(model)) };
  },
};

export const analyze: Command = {
  name: 'analyze',
  usage: 'MODEL',
  summary: 'Finds its stability, H2 and H∞ norms and Hankel singular values.',
  takesModel: true,
  flags: [HZ_FLAG, GRAMIANS_FLAG],
  async run(args, context) {
    const named = modelArgument(args);
    const gramians = matricesFile(GRAMIANS_FLAG, args, named.files);
    const model = await loadModel(named, context);
    if (gramians) {
      const request = {
        ...gramians,
        model: handleOf(model.built),
        labels: { inputs: [], outputs: [], ...model.labels },
      };
      await context.compute.run('exportGramians', request, context.follow('Computing the Gramians'));
    }
    const parts = NEEDED_PARTS.filter((part) => !model.analysis?.[part]);
    const input = { model: handleOf(model.built, model.standIn), parts };
    const found = await context.compute.run('analyze', input, context.follow('Analysing the model'));
    const analysis = { ...model.analysis, ...found };
    return {
      json: { ...modelJson(model), ...analysisJson(analysis), ...workJson(model, context) },
      lines: columns([...modelRows(model), ...analysisRows(analysis, frequencyUnitOf(args))]),
    };
  },
};
