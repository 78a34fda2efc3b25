// The commands that say what a model is.
import type { AnalysisPart, Figure, ModelAnalysis } from '../../core/analysis/results.ts';
import { summarize } from '../../core/models/kinds.ts';
import {
  ABSENT,
  formatCount,
  formatFigure,
  formatNumber,
  formatScientific,
  QUALITY_MARKS,
} from '../../report/format.ts';
import type { Command } from '../command.ts';
import { handleOf, type LoadedModel, loadModel, modelArgument } from '../model-argument.ts';
import { columns } from '../terminal.ts';

const NEEDED_PARTS: readonly AnalysisPart[] = ['stability', 'h2', 'hankel', 'hinf'];

/** The rest are in the JSON. */
const HANKEL_VALUES_SHOWN = 10;

const NORM_DIGITS = 7;

export const modelJson = ({ labels: { name }, built }: LoadedModel): object => ({
  ...summarize(built.model),
  name,
  hash: built.hash,
  notes: built.notes,
});

function modelRows({ labels: { name }, built }: LoadedModel): string[][] {
  const { kind, order, inputs, outputs, sampleTime, sparse } = summarize(built.model);
  return [
    ['Model', name],
    ['Kind', `${kind}, ${sparse ? 'sparse' : 'dense'}`],
    ['Order', formatCount(order)],
    ['Inputs', formatCount(inputs)],
    ['Outputs', formatCount(outputs)],
    [
      'Time',
      sampleTime === undefined ? 'continuous' : `discrete, sampled every ${formatNumber(sampleTime)} s`,
    ],
    ['Hash', built.hash],
  ];
}

const withNote = (text: string, note: string | undefined): string => (note ? `${text}  (${note})` : text);

function analysisRows({ stability, h2, hinf, hankel, unavailable = {} }: ModelAnalysis): string[][] {
  const norm = (figure: Figure | undefined, reason: string | undefined, place: string = ''): string =>
    figure ? withNote(formatFigure(figure, NORM_DIGITS) + place, figure.note) : withNote(ABSENT, reason);
  const peak = hinf?.frequency === undefined ? '' : ` at ${formatNumber(hinf.frequency, 5)} rad/s`;
  const stable = stability?.stable ?? null;
  const verdict = stable === null ? 'not settled (!)' : stable ? 'yes' : 'no (!)';
  const leading = Array.from(hankel?.values.subarray(0, HANKEL_VALUES_SHOWN) ?? []);
  const hankelLines = hankel
    ? leading.map((value) => `${QUALITY_MARKS[hankel.quality]} ${formatScientific(value, NORM_DIGITS)}`)
    : [withNote(ABSENT, unavailable.hankel)];
  const more = (hankel?.values.length ?? 0) - leading.length;
  if (more > 0) hankelLines.push(`  and ${formatCount(more)} more, which --json lists`);
  return [
    ['Stable', withNote(verdict, stability?.note ?? unavailable.stability)],
    ['H₂ norm', norm(h2, unavailable.h2)],
    ['H∞ norm', norm(hinf, unavailable.hinf, peak)],
    ...hankelLines.map((line, i) => [i === 0 ? 'Hankel values' : '', line]),
  ];
}

const analysisJson = ({ stability, h2, hinf, hankel, unavailable = {} }: ModelAnalysis): object => ({
  stable: stability?.stable ?? null,
  h2: h2?.value ?? null,
  hinf: hinf?.value ?? null,
  hsv: hankel?.values ?? [],
  hinfFrequency: hinf?.frequency ?? null,
  quality: { h2: h2?.quality ?? null, hinf: hinf?.quality ?? null, hsv: hankel?.quality ?? null },
  remarks: {
    stable: stability?.note ?? unavailable.stability,
    h2: h2?.note ?? unavailable.h2,
    hinf: hinf?.note ?? unavailable.hinf,
    hsv: unavailable.hankel,
  },
});

export const info: Command = {
  name: 'info',
  usage: 'MODEL',
  summary: 'Shows the kind and size of a model.',
  takesModel: true,
  flags: [],
  async run(args, context) {
    const model = await loadModel(modelArgument(args), context);
    return { json: modelJson(model), lines: columns(modelRows(model)) };
  },
};

export const analyze: Command = {
  name: 'analyze',
  usage: 'MODEL',
  summary: 'Finds its stability, H2 and H∞ norms and Hankel singular values.',
  takesModel: true,
  flags: [],
  async run(args, context) {
    const model = await loadModel(modelArgument(args), context);
    const input = { model: handleOf(model.built), parts: NEEDED_PARTS };
    const analysis = await context.compute.run('analyze', input, context.follow('Analysing the model'));
    return {
      json: { ...modelJson(model), ...analysisJson(analysis) },
      lines: [
        ...columns([...modelRows(model), ...analysisRows(analysis)]),
        '',
        '= exact   ≤ bound   ≈ estimate',
      ],
    };
  },
};
