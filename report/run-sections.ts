// What a report says of each run: its settings in brief, and on request an appendix with all the rest.
import type { Diagnostic } from '../core/analysis/results.ts';
import type { LoopDesign } from '../core/methods/design/loop.ts';
import type { MethodInfo } from '../core/methods/method.ts';
import type { Study } from '../db/records.ts';
import { answerOf } from '../views/answer.ts';
import type { Fact } from '../views/fact.ts';
import { isAboutAStep, remarksOn, settingFacts, trustFacts } from '../views/facts.ts';
import { formulasOf, fractionText } from '../views/facts-design.ts';
import { formatValue, type FrequencyUnit } from '../views/format.ts';
import { designPlots } from '../views/plots/design.ts';
import { describeGraph, GRAPH_KEY, graphColor, graphScene } from '../views/plots/graph.ts';
import { LIGHT } from '../views/plots/ink.ts';
import { lookOf, type StudyRun } from '../views/plots/sources.ts';
import { diagnosticPlot } from '../views/plots/study-plots.ts';
import { cautionsOn, disputesOn } from '../views/standing.ts';
import { alignmentOf } from '../views/table.ts';
import { paintScene, SCENE_SCALE } from './pdf/figures.ts';
import { addFraction } from './pdf/fraction.ts';
import { lineHeight, SMALL, TONE_COLORS } from './pdf/pages.ts';
import { addTable, type TableCell } from './pdf/tables.ts';
import { TABLE_TEXT, type Writer } from './pdf/writer.ts';

/** In points. A run starts only where most of its facts fit. */
const HEIGHTS = { diagnostic: 150, graph: 210, run: 170 };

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
  readonly unit: FrequencyUnit;
  method(id: string): MethodInfo | undefined;
  /** Such as " [1, 2]". */
  cite(run: StudyRun): string;
}

function methodText(run: StudyRun, parts: RunParts): string {
  const method = parts.method(run.method);
  return method ? `${method.title} (${method.id})${parts.cite(run)}` : run.method;
}

const listed = (settings: readonly Fact[]): string =>
  settings.map(({ label, text }) => `${label}: ${text}`).join(';  ');

/** The options that the user gave. The method's own notes are told only of the run to use, and not step by step. */
function runRows(run: StudyRun, isChosen: boolean, parts: RunParts): TableCell[][] {
  const given = listed(settingFacts({ ...run, result: undefined }, parts.method(run.method)));
  const remarks = isChosen ? remarksOn(run).filter((remark) => !isAboutAStep(remark)) : [];
  const more: TableCell[] = [
    ...[run.notes, run.message].flatMap((text) => (text ? [{ text }] : [])),
    ...disputesOn(run).map((text) => ({ text, color: TONE_COLORS.danger })),
    ...cautionsOn(run).map((text) => ({ text, color: TONE_COLORS.warning })),
    ...remarks.map((text) => ({ text, color: SMALL.color })),
  ];
  return [
    [{ text: run.name, swatch: lookOf(run) }, { text: methodText(run, parts) }, { text: given || 'None' }],
    ...more.map((cell) => [{ text: '' }, cell]),
  ];
}

function addRunFacts(out: Writer, { summary }: Study['model'], run: StudyRun, parts: RunParts): void {
  out.heading(2, run.name, lookOf(run));
  out.reserve(HEIGHTS.run);
  if (run.notes) out.text(run.notes);
  out.facts([
    { label: 'Method', text: methodText(run, parts) },
    { label: 'Settings', text: listed(settingFacts(run, parts.method(run.method))) || 'None' },
    ...trustFacts(run, summary.inputs * summary.outputs, parts.unit),
    ...disputesOn(run).map((text) => ({ label: 'Disputed', text, tone: 'danger' as const })),
    ...cautionsOn(run).map((text) => ({ label: 'Warning', text, tone: 'warning' as const })),
    ...remarksOn(run).map((text) => ({ label: 'Note', text })),
  ]);
}

/** A design has no errors to compare, so all that there is to say of it is said here. */
export function runSection(out: Writer, { model, runs }: Study, parts: RunParts): void {
  if (runs.length === 0) return;
  out.heading(1, 'Runs');
  const chosen = answerOf(runs).run;
  const rows = runs
    .filter(({ result }) => !result?.design)
    .flatMap((run) => runRows(run, run === chosen, parts));
  addTable(out, {
    header: ['Run', 'Method', 'Settings, apart from the defaults'],
    rows,
    style: TABLE_TEXT,
    shares: [0.3, 0.34, 0.36],
  });
  // A network's graph is what it is, and no diagnostic.
  for (const { detail, style } of runs.filter((run) => run === chosen || runs.length === 1)) {
    for (const graphs of detail.diagnostics) if (graphs.type === 'graphs') addGraphs(out, graphs, style);
  }
  for (const run of runs) {
    if (!run.result?.design) continue;
    addRunFacts(out, model, run, parts);
    addDesign(out, run.result.design, run.style);
  }
}

export async function appendix(out: Writer, { model, runs }: Study, parts: RunParts): Promise<void> {
  const told = runs.filter(({ result, detail }) => !result?.design || detail.diagnostics.length > 0);
  if (told.length === 0) return;
  out.turn();
  out.heading(0, `Appendix: diagnostics of ${model.labels.name}`);
  for (const run of told) {
    await out.pause();
    addRunFacts(out, model, run, parts);
    for (const diagnostic of run.detail.diagnostics) addDiagnostic(out, diagnostic, run.style);
  }
}
