// What `reduce` and `compare` print of their runs, and the exit code that goes with it.
import { type ErrorFigure, verdictOf } from '../core/analysis/results.ts';
import { Cancelled, messageOf } from '../core/errors.ts';
import { summarize } from '../core/models/kinds.ts';
import { answerOf } from '../views/answer.ts';
import { measureFacts } from '../views/facts-control.ts';
import { designFacts, formulasOf, fractionText } from '../views/facts-design.ts';
import { formatCount, formatFigure, formatNumber, type FrequencyUnit, plural } from '../views/format.ts';
import { boundsOf, isSound, warningsOn } from '../views/standing.ts';
import { comparisonTable, statesOf } from '../views/table.ts';
import { EXIT, exitCodeOf } from './command.ts';
import { wrapped } from './help.ts';
import { messageWithFlags } from './messages.ts';
import type { Sweep, SweptRun } from './sweep.ts';
import { columns } from './terminal.ts';

/** What went wrong after the result was there. */
function lateWarnings({ record, failure }: SweptRun): string[] {
  if (!record.result || !failure || record.errors) return [];
  return [`The errors were not found: ${failure instanceof Cancelled ? 'cancelled.' : messageOf(failure)}`];
}

const warningsOf = (run: SweptRun): string[] => [
  ...warningsOn(run.record),
  ...lateWarnings(run),
  ...(run.fileWarnings ?? []),
];

const notesOf = ({ record }: SweptRun): string[] => [
  ...(record.result?.notes ?? []),
  ...(record.errors?.notes ?? []),
];

function errorJson({ record: { errors, result } }: SweptRun): object {
  const each = (key: keyof ErrorFigure): Record<string, unknown> => ({
    h2: errors?.h2?.[key] ?? null,
    hinf: errors?.hinf?.[key] ?? null,
    dc: errors?.dc?.[key] ?? null,
  });
  const [relative, absolute] = [each('relative'), each('value')];
  return {
    h2Relative: relative.h2,
    hinfRelative: relative.hinf,
    dcRelative: relative.dc,
    h2Absolute: absolute.h2,
    hinfAbsolute: absolute.hinf,
    dcAbsolute: absolute.dc,
    hinfFrequency: errors?.hinf?.frequency ?? null,
    h2Bound: errors?.bounds?.h2?.value ?? null,
    hinfBound: errors?.bounds?.hinf?.value ?? null,
    circuit: errors?.circuit?.error.value ?? null,
    validBand: errors?.validBand ?? null,
    worstChannel: errors?.worstChannel ?? null,
    rmsAbsolute: errors?.rms?.value ?? null,
    rmsRelative: errors?.rms?.relative ?? null,
    heldOut: result?.fit?.heldOut?.value ?? null,
    peakOutside: errors?.outside?.value ?? null,
    measured: errors?.measured ?? null,
    quality: each('quality'),
    remarks: each('note'),
  };
}

/** Every run has the same keys, so that a script need not ask first whether it failed. */
export function runJson(run: SweptRun, inProject: boolean): object {
  const { id, method, options, state, result, errors } = run.record;
  return {
    method,
    order: result?.order ?? options.order ?? null,
    states: result ? statesOf(result) : null,
    status: result?.status ?? (state === 'cancelled' ? state : 'failed'),
    iterations: result?.iterations ?? null,
    stable: result?.stable ?? null,
    verdict: result ? verdictOf(result) : null,
    seconds: result?.seconds ?? null,
    error: errorJson(run),
    warnings: warningsOf(run),
    notes: notesOf(run),
    failure: result ? null : messageWithFlags(run.failure),
    runId: inProject && result ? id : null,
    options: result?.options ?? options,
    preserved: result?.preserved ?? [],
    bounds: boundsOf(run.record),
    checks: errors?.checks ?? [],
    shifts: result?.shifts ?? [],
    poleCount: result?.fit?.poles ?? null,
    poles: run.poles?.values ?? null,
    measure: result?.measure ?? null,
    circuit: errors?.circuit ?? null,
    design: result?.design ?? null,
    history: run.detail.convergence?.steps ?? [],
    diagnostics: run.detail.diagnostics,
  };
}

function designLines({ record: { result } }: SweptRun): string[] {
  if (!result?.design) return [];
  const facts = designFacts(result.design).map(({ label, text = '', note = '' }) => [label, text, note]);
  const formulas = formulasOf(result.design).map(({ symbol, roots }) => {
    const { above, below } = fractionText(roots);
    return `${symbol}(s) = ${above} / [${below}]`.replaceAll('\u00a0', ' ');
  });
  return ['', ...columns(facts, ['left', 'left', 'left']), '', ...formulas];
}

function channelLines({ record: { errors } }: SweptRun): string[] {
  if (!errors?.worstChannel) return [];
  const { input, output, relative } = errors.worstChannel;
  const error = formatFigure({ value: relative, quality: 'estimate' });
  return [
    `The worst channel is from input ${input} to output ${output}, with an error ${error} of its own peak gain.`,
  ];
}

/** A target for samples is absolute, so their errors are given so too. */
function sampleLines({ record: { errors, result } }: SweptRun): string[] {
  if (!errors?.rms) return [];
  const { rms, outside, checks } = errors;
  const unseen = result?.fit?.heldOut;
  return [
    `The absolute RMS error is ${formatNumber(rms.value, 3)}${unseen ? `, and ${formatNumber(unseen.value, 3)} on unseen samples` : ''}.`,
    ...(outside ? [`Outside the band the gain peaks at ${formatNumber(outside.value, 3)}.`] : []),
    ...checks.flatMap(({ note }) => note ?? []),
  ];
}

function remarkLines(run: SweptRun, hasChannels: boolean): string[] {
  const { name, result } = run.record;
  const remarks = [
    ...(result || run.failure instanceof Cancelled ? [] : [`Failed: ${messageWithFlags(run.failure)}`]),
    ...warningsOf(run).map((warning) => `Warning: ${warning}`),
    ...sampleLines(run),
    ...measureFacts(run.record, 'fraction').map(({ label, text, note }) => `${label}: ${text}. ${note}`),
    ...(hasChannels ? channelLines(run) : []),
    ...notesOf(run),
  ];
  return remarks.length > 0 ? ['', name, ...remarks.flatMap((remark) => wrapped(remark, '  - '))] : [];
}

function modelLine({ model }: Sweep): string {
  const { kind, order, inputs, outputs } = summarize(model.built.model);
  const size = kind === 'sampled' ? plural(order, 'sample') : `order ${formatCount(order)}`;
  return `${model.labels.name}: ${kind}, ${size}, ${plural(inputs, 'input')}, ${plural(outputs, 'output')}`;
}

function writtenLines(written: readonly (string | undefined)[]): string[] {
  const files = written.filter((path) => path !== undefined);
  return files.length > 0 ? ['', `Wrote ${new Intl.ListFormat('en-GB').format(files)}.`] : [];
}

export function sweepLines(
  swept: Sweep,
  written: readonly (string | undefined)[],
  unit: FrequencyUnit,
): string[] {
  const { model, runs } = swept;
  const { inputs, outputs } = summarize(model.built.model);
  const { header, rows, align, legend } = comparisonTable(
    runs.map(({ record }) => record),
    unit,
  );
  return [
    modelLine(swept),
    '',
    ...columns([header, ...rows], align),
    ...(runs.some(({ record: { errors, result } }) => !result?.design && (errors ?? result?.bounds))
      ? ['', legend]
      : []),
    ...runs.flatMap(designLines),
    ...runs.flatMap((run) => remarkLines(run, inputs * outputs > 1)),
    ...writtenLines(written),
  ];
}

export function sweepExitCode({ runs, analysisFailure }: Sweep, interrupted: boolean): number {
  const failures = [...runs.map(({ failure }) => failure), analysisFailure].filter(Boolean);
  if (failures.some((failure) => exitCodeOf(failure) === EXIT.fault)) return EXIT.fault;
  const isDoubtful = ({ record, failure }: SweptRun): boolean =>
    record.result ? !isSound(record) : !(failure instanceof Cancelled);
  if (runs.some(isDoubtful)) return EXIT.doubtful;
  return interrupted ? EXIT.interrupted : EXIT.done;
}

/** The columns that a choice between runs needs, and any other that holds a warning. */
const BRIEF_COLUMNS = ['Run', 'Order', 'Error in band', 'Own measure', 'H₂ error', 'H∞ error', 'Valid band'];

/** A short table, and which run to use. */
export function briefLines(
  swept: Sweep,
  written: readonly (string | undefined)[],
  unit: FrequencyUnit,
): string[] {
  const records = swept.runs.map(({ record }) => record);
  const { header, rows, align } = comparisonTable(records, unit);
  const isKept = (_: unknown, k: number): boolean =>
    BRIEF_COLUMNS.includes(header[k]) || rows.some((row) => row[k].endsWith('(!)'));
  const { run, headline, reason } = answerOf(records, unit, 'fraction');
  return [
    modelLine(swept),
    '',
    ...columns(
      [header, ...rows].map((row) => row.filter(isKept)),
      align.filter(isKept),
    ),
    ...writtenLines(written),
    '',
    ...wrapped(`${headline}. ${reason}`, ''),
    ...(run ? warningsOn(run) : []).flatMap((warning) => wrapped(`Warning: ${warning}`, '')),
  ];
}
