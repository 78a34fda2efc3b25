// What the window and the report say of a model and of a run, as labelled lines.
import {
  type AnalysisPart,
  type ErrorFigure,
  type Figure,
  type ModelAnalysis,
  type PeakFigure,
  VALID_WITHIN,
  verdictOf,
} from '../core/analysis/results.ts';
import type { MethodInfo } from '../core/methods/method.ts';
import { isMatrixRows } from '../core/options.ts';
import { KINDS, orderUnit } from '../core/models/roles.ts';
import type { ModelRecord, Origin, RunRecord } from '../db/records.ts';
import type { Fact } from './fact.ts';
import { describeModelOption, measureFacts } from './facts-control.ts';
import { elementFacts, netlistFacts, worstPinFacts } from './facts-circuit.ts';
import { designFacts } from './facts-design.ts';
import {
  capitalized,
  formatCount,
  formatFigure,
  formatFrequency,
  formatLimit,
  formatNumber,
  formatShare,
  formatSpan,
  formatValue,
  type FrequencyUnit,
  plural,
} from './format.ts';
import { bandAimOf, boundsOf, VERDICTS } from './standing.ts';
import {
  describeMeasure,
  hasRelative,
  NORM_NAMES,
  relativeBound,
  statesOf,
  statusCell,
  timeCell,
  VALID_MEANS,
  whyBesideThePoint,
} from './table.ts';
import { fitFacts, sampleFacts } from './facts-samples.ts';

const sentences = (...parts: (string | undefined | false)[]): string | undefined =>
  parts.filter(Boolean).join(' ') || undefined;

function describeOrigin(origin: Origin): string {
  switch (origin.type) {
    case 'example': {
      const parameters = Object.entries(origin.parameters).map(
        ([key, value]) => `${key} ${formatValue(value)}`,
      );
      return [`Example ${origin.id}`, ...parameters].join(', ');
    }
    case 'files':
      return origin.paths.map((path) => path.split(/[\\/]/).findLast(Boolean)).join(', ');
    case 'matrices':
      return 'Matrices typed in';
    case 'transfer-function':
      return 'A transfer function';
    case 'zero-pole-gain':
      return 'Zeros, poles and gain';
    case 'derived':
      return 'Derived from another model';
    case 'reduced':
      return 'The result of a run';
  }
}

/** A netlist may have thousands of pins. */
const MOST_NAMED = 40;

function describeSignals({ summary, labels }: ModelRecord, side: 'inputs' | 'outputs'): Fact {
  const named = labels[side].filter(({ name, unit }) => unit || !/^([uy]\d+)?$/.test(name));
  const listed = named.slice(0, MOST_NAMED).map(({ name, unit }) => sentences(name, unit && `(${unit})`));
  const names = [...listed, ...(named.length > MOST_NAMED ? ['…'] : [])].join(', ');
  return { label: capitalized(side), text: formatCount(summary[side]), note: names || undefined };
}

/** The period or the horizon of a time-varying model, the delays of another, what samples cover, or a netlist's elements. */
export function spanFacts(summary: ModelRecord['summary']): Fact[] {
  const { period, horizon, delays } = summary;
  if (delays) {
    const times = (list: readonly number[]): string => list.map((delay) => formatNumber(delay, 6)).join(', ');
    return (['inputs', 'outputs'] as const)
      .filter((side) => delays[side].some(Boolean))
      .map((side) => ({
        label: `${capitalized(side.slice(0, -1))} delay`,
        text: `${times(delays[side])} s`,
      }));
  }
  const steps = period ?? horizon;
  return steps
    ? [{ label: period ? 'Period' : 'Horizon', text: plural(steps, 'step') }]
    : [...sampleFacts(summary), ...netlistFacts(summary)];
}

export function modelFacts(model: ModelRecord): Fact[] {
  const { kind, order, states = order, sparse, sampleTime } = model.summary;
  const time =
    sampleTime === undefined ? 'Continuous' : `Discrete, sample time ${formatNumber(sampleTime, 6)} s`;
  return [
    { label: 'Kind', text: KINDS[kind].title + (kind === 'sampled' ? '' : sparse ? ', sparse' : ', dense') },
    {
      label: kind === 'sampled' ? 'Samples' : 'Order',
      text: formatCount(order),
      note:
        states === order ? undefined : `In ${orderUnit(kind)}s, which make ${formatCount(states)} states.`,
    },
    describeSignals(model, 'inputs'),
    describeSignals(model, 'outputs'),
    { label: 'Time', text: time },
    ...spanFacts(model.summary),
    { label: 'Source', text: describeOrigin(model.origin) },
    { label: 'Revision', text: String(model.revision) },
    { label: 'SHA-256', text: model.hash },
  ];
}

function describePeak({ frequency }: PeakFigure, unit: FrequencyUnit): string | undefined {
  if (frequency === undefined) return undefined;
  return frequency === Infinity
    ? 'Peak at infinite frequency.'
    : `Peak at ${formatFrequency(frequency, unit)}.`;
}

function describeFigure(
  figure: Figure | undefined,
  unit: FrequencyUnit = 'rad/s',
): Omit<Fact, 'label'> | undefined {
  if (!figure) return undefined;
  const note = sentences(`${capitalized(figure.quality)}.`, describePeak(figure, unit), figure.note);
  return { text: formatFigure(figure, 5), note };
}

function describeStability({ stability }: ModelAnalysis): Omit<Fact, 'label'> | undefined {
  if (!stability) return undefined;
  const { text, tone } = VERDICTS[verdictOf(stability)];
  return { text, ...(tone && { tone }), note: stability.note };
}

function describeDissipativity({ dissipativity }: ModelAnalysis): Omit<Fact, 'label'> | undefined {
  if (!dissipativity) return undefined;
  const { holds, note } = dissipativity;
  return { text: holds === null ? 'Not checked' : holds ? 'Yes' : 'No', note };
}

export function analysisFacts(analysis: ModelAnalysis, unit?: FrequencyUnit): Fact[] {
  const fact = (label: string, part: AnalysisPart, known: Omit<Fact, 'label'> | undefined): Fact => {
    const reason = analysis.unavailable?.[part];
    return { label, ...(known ?? (reason ? { text: 'Not available', note: reason } : {})) };
  };
  const { hankel } = analysis;
  const largest = hankel?.values.length
    ? { value: hankel.values[0], quality: hankel.quality, note: hankel.byStep && 'Over all steps.' }
    : undefined;
  return [
    fact('Stability', 'stability', describeStability(analysis)),
    fact(`${NORM_NAMES.h2} norm`, 'h2', describeFigure(analysis.h2)),
    fact(`${NORM_NAMES.hinf} norm`, 'hinf', describeFigure(analysis.hinf, unit)),
    fact('Largest Hankel value', 'hankel', describeFigure(largest) ?? (hankel && { text: 'None' })),
    fact('Strictly dissipative', 'dissipativity', describeDissipativity(analysis)),
  ];
}

function errorFact(label: string, error: ErrorFigure, unit: FrequencyUnit = 'rad/s'): Fact {
  const quality = capitalized(error.quality);
  const more = sentences(describePeak(error, unit), error.note);
  if (!hasRelative(error))
    return { label, text: `${formatFigure(error)} abs.`, note: sentences(`${quality}.`, more) };
  const absolute = Number.isFinite(error.value) && `Absolute ${formatFigure(error).replace(' ', '\u00a0')}.`;
  return {
    label,
    text: formatShare({ ...error, value: error.relative }),
    note: sentences(`${quality}, relative.`, absolute, more),
  };
}

/** The run's own measure first, where it aimed at a band. */
export function errorFacts(run: RunRecord, unit?: FrequencyUnit): Fact[] {
  const [aim, target] = [bandAimOf(run), run.result?.target];
  const inBand = aim && {
    label: 'Error in band',
    text: formatShare(aim),
    note: sentences(
      `As a share ${describeMeasure(aim, unit)}.`,
      target && `The target was ${formatLimit(target.value)}.`,
    ),
  };
  const norms = (['rms', 'h2', 'hinf', 'dc'] as const).flatMap((norm): Fact[] => {
    const [label, error, note] = [
      `${NORM_NAMES[norm]} error`,
      run.errors?.[norm],
      whyBesideThePoint(run, norm),
    ];
    if (note) return [{ label, text: 'Does not apply', note }];
    return error ? [errorFact(label, error, unit)] : [];
  });
  return [...measureFacts(run), ...(inBand ? [inBand] : []), ...norms];
}

/** Where a result holds. A model with one input and one output has no channel to single out. */
export function coverageFacts(
  { errors }: RunRecord,
  channels: number,
  unit: FrequencyUnit = 'rad/s',
): Fact[] {
  const { validBand: band, worstChannel: worst } = errors ?? {};
  const facts: Fact[] = [];
  if (band) {
    const other = formatSpan(band, unit === 'Hz' ? 'rad/s' : 'Hz');
    facts.push({
      label: 'Valid band',
      text: formatSpan(band, unit),
      note: `That is ${other}. ${VALID_MEANS}`,
    });
  } else if (band === null) {
    const note = `There is no band in which the error is within ${100 * VALID_WITHIN}% of the response.`;
    facts.push({ label: 'Valid band', text: 'Nowhere', tone: 'warning', note });
  }
  if (worst && channels > 1) {
    facts.push({
      label: 'Worst channel',
      text: formatShare({ value: worst.relative, quality: 'estimate' }),
      note: `Input ${worst.input} to output ${worst.output}: its peak error over its own peak gain.`,
    });
  }
  return facts;
}

/** How far a run's result can be trusted. `channels` is the number of inputs times that of outputs. */
export function trustFacts(run: RunRecord, channels: number = 1, unit?: FrequencyUnit): Fact[] {
  const { result, errors } = run;
  const status = statusCell(run);
  const effort =
    result &&
    `${result.iterations > 0 ? `${plural(result.iterations, 'step')} in` : 'In'} ${timeCell(run).text}.`;
  const facts: Fact[] = [
    {
      label: 'Status',
      text: capitalized(status.text),
      tone: status.tone,
      note: sentences(status.hint, effort),
    },
  ];
  if (!result) return facts;
  if (result.design) return designFacts(result.design);
  const stability = VERDICTS[verdictOf(result)];
  facts.push({
    label: 'Result',
    text: stability.text,
    tone: stability.tone,
    note: `Of order ${result.order}${statesOf(result) === result.order ? '' : `, with ${statesOf(result)} states`}.`,
  });
  facts.push(
    ...errorFacts(run, unit),
    ...elementFacts(run),
    ...worstPinFacts(run),
    ...fitFacts(run, unit),
    ...coverageFacts(run, channels, unit),
  );
  for (const norm of ['h2', 'hinf'] as const) {
    const bound = boundsOf(run)[norm];
    if (bound)
      facts.push(errorFact(`Method’s ${NORM_NAMES[norm]} bound`, relativeBound(bound, errors?.[norm])));
    const proved = errors?.bounds?.[norm];
    if (proved)
      facts.push(
        errorFact(
          `${proved.quality === 'bound' ? 'Proved' : 'Estimated'} ${NORM_NAMES[norm]} bound`,
          relativeBound(proved, errors[norm]),
        ),
      );
  }
  for (const { property, holds, note } of errors?.checks ?? []) {
    const verdict = holds ? { text: 'Holds' } : ({ text: 'Does not hold', tone: 'warning' } as const);
    facts.push({ label: capitalized(property), ...verdict, note: sentences('Checked on the result.', note) });
  }
  if (result.preserved.length > 0) {
    facts.push({ label: 'Keeps', text: capitalized(result.preserved.join(', ')), note: 'By construction.' });
  }
  return facts;
}

/** Every option that the run had, with the defaults that it took. */
export function settingFacts(run: RunRecord, method: MethodInfo | undefined): Fact[] {
  const options = Object.entries(
    run.result?.design?.specification ?? run.result?.options ?? run.options,
  ).filter(([, value]) => value !== undefined);
  return options.map(([key, value]) => {
    const field = method?.fields.find((candidate) => candidate.key === key);
    const text = isMatrixRows(value)
      ? `A ${value.length} × ${value[0].length} matrix`
      : (describeModelOption(value) ?? formatValue(value));
    return { label: field?.title ?? key, text: sentences(text, field?.unit) };
  });
}

/** What the method and the assessment of its result have to say, short of a warning. */
export const remarksOn = ({ result, errors }: RunRecord): string[] => [
  ...new Set([...(result?.notes ?? []), ...(errors?.notes ?? [])]),
];

/** Such a remark is part of a run's history, which has its own table. */
export const isAboutAStep = (remark: string): boolean => /^Step \d+: /.test(remark);
