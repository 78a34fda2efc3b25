// The sections of a report that are about one model and its runs.
import type { Diagnostic, SparsityPattern } from '../core/analysis/results.ts';
import { range } from '../core/linalg/spacing.ts';
import type { LoopDesign } from '../core/methods/design/loop.ts';
import type { MethodInfo } from '../core/methods/method.ts';
import type { Study } from '../db/records.ts';
import { analysisFacts, modelFacts, remarksOn, settingFacts, trustFacts } from '../views/facts.ts';
import { standInFacts } from '../views/facts-stand-in.ts';
import { formulasOf, fractionText } from '../views/facts-design.ts';
import { formatValue, type FrequencyUnit } from '../views/format.ts';
import type { PlotKind, PlotView } from '../views/options.ts';
import { paintScene, SCENE_SCALE } from './pdf/figures.ts';
import { addFraction } from './pdf/fraction.ts';
import { BODY, lineHeight, SMALL, TONE_COLORS } from './pdf/pages.ts';
import { addTable } from './pdf/tables.ts';
import { TABLE_TEXT, type Writer } from './pdf/writer.ts';
import { designPlots } from '../views/plots/design.ts';
import { describeGraph, GRAPH_KEY, graphColor, graphScene } from '../views/plots/graph.ts';
import { LIGHT } from '../views/plots/ink.ts';
import { isApproximation, lookOf, type StudyRun } from '../views/plots/sources.ts';
import { describeSparsity, sparsityScene } from '../views/plots/sparsity.ts';
import { diagnosticPlot, PLOTS } from '../views/plots/study-plots.ts';
import { cautionsOn, disputesOn } from '../views/standing.ts';
import { alignmentOf, columnsFor, NOTHING, TABLE_LEGEND, type Column } from '../views/table.ts';

/** More curves than this cannot be told apart on paper. */
const MOST_CURVES = 10;

/** In points. Three plots fit on a page, and a run starts only where most of its facts fit. */
const HEIGHTS = { plot: 174, diagnostic: 150, sparsity: 90, graph: 210, run: 170 };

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

/** Whatever sections a report has, it opens with what the checks contradicted. */
export function disputeSection(out: Writer, { runs }: Study): void {
  for (const run of runs) {
    for (const dispute of disputesOn(run))
      out.text(`${run.name}: ${dispute}`, { ...BODY, face: 'bold', color: TONE_COLORS.danger });
  }
}

export function modelSection(out: Writer, { model, analysis }: Study, unit: FrequencyUnit): void {
  out.heading(1, 'Model');
  if (model.notes) out.text(model.notes);
  out.facts([...modelFacts(model), ...standInFacts(analysis), ...analysisFacts(analysis, unit)]);
  addSparsity(out, analysis.sparsity ?? []);
}

function addRunTable(
  out: Writer,
  runs: readonly StudyRun[],
  columns: readonly Column[],
  unit?: FrequencyUnit,
): void {
  addTable(out, {
    header: columns.map((column) => column.title),
    align: columns.map((column) => column.align),
    style: { ...TABLE_TEXT, size: 7.2 },
    rows: runs.map((run) =>
      columns.map((column, k) => {
        const { text, tone } = column.cell(run, unit);
        return {
          text,
          color: tone && TONE_COLORS[tone],
          bold: !!tone,
          swatch: k === 0 ? lookOf(run) : undefined,
        };
      }),
    ),
  });
}

export function tableSection(out: Writer, { runs }: Study, unit: FrequencyUnit): void {
  out.heading(1, 'Comparison');
  if (runs.length === 0) return out.text('This model has no runs.');
  const columns = columnsFor(runs);
  const optional = columns.filter((column) => column.optional);
  addRunTable(
    out,
    runs,
    columns.filter((column) => !column.optional),
  );
  out.text(TABLE_LEGEND, SMALL);
  if (optional.length === 0) return;
  out.label('Valid bands, bounds and kept structure');
  const having = runs.filter((run) => optional.some((column) => column.cell(run) !== NOTHING));
  addRunTable(out, having, [columns[0], ...optional], unit);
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
  const runs = study.runs.filter(isApproximation);
  const missing: string[] = [];
  for (const { name, roomy, make } of kinds.map((kind) => PLOTS[kind])) {
    const plots = (roomy ? [runs] : groupRuns(runs)).map((group) => make({ ...study, runs: group }, view));
    const drawn = plots.filter((plot) => plot.series.length > 0);
    for (const [k, plot] of drawn.entries()) {
      await out.pause();
      const title = drawn.length > 1 ? `${plot.title} (${k + 1} of ${drawn.length})` : plot.title;
      out.figure({ ...plot, title }, HEIGHTS.plot);
    }
    if (drawn.length === 0) missing.push(`${name}: nothing to draw. ${plots[0].notes.join(' ')}`);
  }
  for (const line of missing) out.text(line, SMALL);
}

function addGraphs(
  out: Writer,
  { title, note = '', graphs }: Diagnostic & { type: 'graphs' },
  style: number,
): void {
  const [width, pitch] = [out.width / graphs.length, lineHeight(SMALL)];
  out.label(title, `${GRAPH_KEY} ${note}`);
  out.reserve(HEIGHTS.graph + 4 * pitch);
  graphs.forEach((graph, k) => {
    const left = out.left + k * width;
    const color = graphColor(graphs, graph, LIGHT, style);
    paintScene(
      out,
      graphScene(graph, width / SCENE_SCALE, HEIGHTS.graph / SCENE_SCALE, LIGHT, color),
      left,
      out.y,
    );
    describeGraph(graph).forEach((line, n) =>
      out.write(
        line,
        left + (width - out.measure(line, SMALL)) / 2,
        out.y + HEIGHTS.graph + (n + 1) * pitch,
        SMALL,
      ),
    );
  });
  out.y += HEIGHTS.graph + 3 * pitch;
}

function addDiagnostic(out: Writer, diagnostic: Diagnostic, style: number): void {
  if (diagnostic.type === 'plot') return out.figure(diagnosticPlot(diagnostic, style), HEIGHTS.diagnostic);
  if (diagnostic.type === 'graphs') return addGraphs(out, diagnostic, style);
  const { title, columns, rows, note } = diagnostic;
  out.label(title, note);
  addTable(out, {
    header: columns,
    align: alignmentOf(diagnostic),
    rows: rows.map((row) => row.map((value) => ({ text: formatValue(value) }))),
    style: TABLE_TEXT,
  });
}

function addDesign(out: Writer, design: LoopDesign, style: number): void {
  for (const { title, symbol, roots } of formulasOf(design)) {
    out.label(title);
    addFraction(out, `${symbol}(s) =`, fractionText(roots));
  }
  for (const plot of Object.values(designPlots(design, style))) out.figure(plot, HEIGHTS.diagnostic);
}

export interface RunParts {
  readonly facts: boolean;
  readonly diagnostics: boolean;
  readonly unit: FrequencyUnit;
  method(id: string): MethodInfo | undefined;
  /** Such as " [1, 2]". */
  cite(method: MethodInfo): string;
}

function addRunFacts(out: Writer, { summary }: Study['model'], run: StudyRun, parts: RunParts): void {
  const method = parts.method(run.method);
  const settings = settingFacts(run, method).map(({ label, text }) => `${label}: ${text}`);
  if (run.notes) out.text(run.notes);
  out.facts([
    { label: 'Method', text: method ? `${method.title} (${method.id})${parts.cite(method)}` : run.method },
    { label: 'Settings', text: settings.join(';  ') || 'None' },
    ...trustFacts(run, summary.inputs * summary.outputs, parts.unit),
    ...disputesOn(run).map((text) => ({ label: 'Disputed', text, tone: 'danger' as const })),
    ...cautionsOn(run).map((text) => ({ label: 'Warning', text, tone: 'warning' as const })),
    ...remarksOn(run).map((text) => ({ label: 'Note', text })),
  ]);
}

export async function runSection(out: Writer, study: Study, parts: RunParts): Promise<void> {
  const runs = study.runs.filter(
    (run) => parts.facts || (parts.diagnostics && run.detail.diagnostics.length > 0),
  );
  if (runs.length > 0) out.heading(1, parts.facts ? 'Runs' : 'Diagnostics');
  for (const run of runs) {
    await out.pause();
    out.heading(2, run.name, lookOf(run));
    out.reserve(HEIGHTS.run);
    if (parts.facts) addRunFacts(out, study.model, run, parts);
    if (parts.facts && run.result?.design) addDesign(out, run.result.design, run.style);
    for (const diagnostic of parts.diagnostics ? run.detail.diagnostics : [])
      addDiagnostic(out, diagnostic, run.style);
  }
}
