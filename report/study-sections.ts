// The sections of a report that are about one model and its runs.
import type { SparsityPattern } from '../core/analysis/results.ts';
import { range } from '../core/linalg/spacing.ts';
import type { Study } from '../db/records.ts';
import { answerOf, BEST_MARK, BEST_MEANS, bestByColumn } from '../views/answer.ts';
import { analysisFacts, modelFacts } from '../views/facts.ts';
import { standInFacts } from '../views/facts-stand-in.ts';
import { type FrequencyUnit, withoutFlags } from '../views/format.ts';
import type { PlotKind, PlotView } from '../views/options.ts';
import { CHANNEL_ERROR_MEANS, channelErrors } from '../views/plots/channels.ts';
import { circuitPlots } from '../views/plots/circuit.ts';
import { heatMap } from '../views/plots/heat-map.ts';
import { LIGHT } from '../views/plots/ink.ts';
import { FONT_SIZE } from '../views/plots/scene.ts';
import { hasChannels, isApproximation, lookOf, type StudyRun } from '../views/plots/sources.ts';
import { describeSparsity, sparsityScene } from '../views/plots/sparsity.ts';
import { PLOTS } from '../views/plots/study-plots.ts';
import { disputesOn } from '../views/standing.ts';
import { columnsFor, NOTHING, TABLE_LEGEND, type Column } from '../views/table.ts';
import { paintScene, SCENE_SCALE } from './pdf/figures.ts';
import { BODY, lineHeight, SMALL, TONE_COLORS } from './pdf/pages.ts';
import { addTable } from './pdf/tables.ts';
import { TABLE_TEXT, type Writer } from './pdf/writer.ts';

/** More curves than this cannot be told apart on paper. */
const MOST_CURVES = 10;

/** In points. Three plots fit on a page, with their legends. */
const HEIGHTS = { plot: 160, sparsity: 90, map: 150, facts: 120 };

function addSparsity(out: Writer, patterns: readonly SparsityPattern[]): void {
  const perRow = 4;
  const pitch = lineHeight(SMALL);
  for (const row of range(Math.ceil(patterns.length / perRow))) {
    out.reserve(HEIGHTS.sparsity + 3 * pitch);
    patterns.slice(row * perRow, (row + 1) * perRow).forEach((pattern, k) => {
      const left = out.left + (k * out.width) / perRow;
      paintScene(out, sparsityScene(pattern, HEIGHTS.sparsity / SCENE_SCALE, LIGHT), left, out.y);
      const below = out.y + HEIGHTS.sparsity;
      describeSparsity(pattern).forEach((line, n) =>
        out.write(line, left, below + (n + 1) * pitch, { ...SMALL, size: 7 }),
      );
    });
    out.y += HEIGHTS.sparsity + 3 * pitch;
  }
}

/** Whatever sections a report has, it says what the checks contradicted. */
export function disputeSection(out: Writer, { runs }: Study): void {
  for (const run of runs) {
    for (const dispute of disputesOn(run))
      out.text(`${run.name}: ${dispute}`, { ...BODY, face: 'bold', color: TONE_COLORS.danger });
  }
}

export function modelSection(out: Writer, { model, analysis }: Study, unit: FrequencyUnit): void {
  out.heading(1, 'Model');
  out.reserve(HEIGHTS.facts);
  out.facts([
    ...modelFacts(model),
    ...standInFacts(analysis),
    ...analysisFacts(analysis, unit),
    { label: 'Notes', text: withoutFlags(model.notes) || undefined },
  ]);
  addSparsity(out, analysis.sparsity ?? []);
}

function addRunTable(
  out: Writer,
  runs: readonly StudyRun[],
  columns: readonly Column[],
  unit?: FrequencyUnit,
): void {
  const best = bestByColumn(runs);
  addTable(out, {
    header: columns.map((column) => column.title),
    align: columns.map((column) => column.align),
    style: { ...TABLE_TEXT, size: 7.2 },
    rows: runs.map((run) =>
      columns.map((column, k) => {
        const { text, tone } = column.cell(run, unit);
        const isBest = best[column.key]?.includes(run);
        return {
          text: isBest ? `${BEST_MARK} ${text}` : text,
          color: tone && TONE_COLORS[tone],
          bold: !!tone || isBest,
          swatch: k === 0 ? lookOf(run) : undefined,
        };
      }),
    ),
  });
}

/** Where the run to use is good, and where it is not. */
function addChannelMap(out: Writer, { model, runs }: Study): void {
  const { run } = answerOf(runs);
  const errors = hasChannels(model) && run?.detail.curves && channelErrors(run.detail.curves);
  if (!errors) return;
  const measure = (text: string): number => out.measure(text, { ...BODY, size: FONT_SIZE });
  const scene = heatMap(model, errors, {
    width: out.width / SCENE_SCALE,
    height: Math.min(HEIGHTS.map, 40 + 24 * model.summary.outputs) / SCENE_SCALE,
    theme: LIGHT,
    measure,
  });
  out.label(`The error of ${run.name} in each channel`, CHANNEL_ERROR_MEANS);
  out.reserve(scene.height * SCENE_SCALE);
  paintScene(out, scene, out.left, out.y);
  out.y += scene.height * SCENE_SCALE;
}

export function tableSection(out: Writer, study: Study, unit: FrequencyUnit): void {
  const { runs } = study;
  out.heading(1, 'Comparison');
  if (runs.length === 0) return out.text('This model has no runs.');
  const [name, ...columns] = columnsFor(runs);
  // These would not fit beside the errors.
  const second = columns.filter(
    ({ key, optional }) =>
      key === 'time' || (optional && !['aim', 'elements', 'rms', 'measured'].includes(key)),
  );
  addRunTable(out, runs, [name, ...columns.filter((column) => !second.includes(column))], unit);
  out.text(
    runs.length > 1 ? `${TABLE_LEGEND}\n${BEST_MARK} A best trade-off. ${BEST_MEANS}` : TABLE_LEGEND,
    SMALL,
  );
  const having = runs.filter((run) => second.some((column) => column.cell(run) !== NOTHING));
  if (having.length > 0) out.label('Times, valid bands, bounds and kept structure');
  addRunTable(out, having, [name, ...second], unit);
  addChannelMap(out, study);
}

/** Splits many runs among several plots, keeping those of one method together where they fit. */
function groupRuns(runs: readonly StudyRun[]): StudyRun[][] {
  const groups: StudyRun[][] = [[]];
  for (const method of new Set(runs.map((run) => run.method))) {
    const own = runs.filter((run) => run.method === method);
    const size = Math.ceil(own.length / Math.ceil(own.length / MOST_CURVES));
    for (let first = 0; first < own.length; first += size) {
      const part = own.slice(first, first + size);
      const open = groups[groups.length - 1];
      if (open.length + part.length <= MOST_CURVES) open.push(...part);
      else groups.push(part);
    }
  }
  return groups;
}

export async function plotSection(
  out: Writer,
  study: Study,
  kinds: readonly PlotKind[],
  view: PlotView,
): Promise<void> {
  if (kinds.length === 0) return;
  out.heading(1, 'Plots');
  for (const plot of circuitPlots(study)) out.figure(plot, HEIGHTS.plot);
  const runs = study.runs.filter((run) => isApproximation(run) && !run.errors?.circuit);
  if (runs.length === 0 && study.runs.some(({ errors }) => errors?.circuit)) return;
  const missing: string[] = [];
  for (const { name, roomy, make } of kinds.map((kind) => PLOTS[kind])) {
    const plots = (roomy ? [runs] : groupRuns(runs)).map((group) => make({ ...study, runs: group }, view));
    const drawn = plots.filter((plot) => plot.series.length > 0);
    for (const [k, plot] of drawn.entries()) {
      await out.pause();
      const title = drawn.length > 1 ? `${plot.title} (${k + 1} of ${drawn.length})` : plot.title;
      out.figure({ ...plot, title }, HEIGHTS.plot);
    }
    // One run is no comparison.
    if (drawn.length === 0 && !(roomy && runs.length === 1))
      missing.push(`${name}: nothing to draw. ${plots[0].notes.join(' ')}`);
  }
  for (const line of missing) out.text(line, SMALL);
}
