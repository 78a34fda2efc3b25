// The PDF report. It needs only what a project file holds, and no display.

import type { MethodInfo } from '../core/methods/method.ts';
import { methodInfos } from '../core/methods/registry.ts';
import { parseOptions } from '../core/options.ts';
import type { ProjectInfo, Study } from '../db/records.ts';
import { answerOf } from '../views/answer.ts';
import { plotsOfSamples, reportOptionsSchema, type ReportOptions } from '../views/options.ts';
import type { StudyRun } from '../views/plots/sources.ts';
import { answerPage } from './answer-page.ts';
import { BODY, SMALL } from './pdf/pages.ts';
import { addTable } from './pdf/tables.ts';
import { TABLE_TEXT, Writer } from './pdf/writer.ts';
import { appendix, type RunParts, runSection } from './run-sections.ts';
import { disputeSection, modelSection, plotSection, tableSection } from './study-sections.ts';

export interface ReportContent {
  readonly info: ProjectInfo;
  readonly studies: readonly Study[];
  /** Of Ritz. */
  readonly version: string;
}

const DEFAULT_TITLE = 'Model reduction report';

const SUBSTITUTION_NOTE =
  'Characters that the report’s font lacks are printed as their Unicode code points, in the form [U+…].';

function addTitle(out: Writer, { title, author }: ProjectInfo, version: string): void {
  const date = new Date().toLocaleDateString('en-GB', { dateStyle: 'long' });
  out.text(title, { ...BODY, size: 20, face: 'bold' });
  out.text([author, date, `Ritz ${version}`].filter(Boolean).join('  ·  '), { ...SMALL, size: BODY.size });
  out.skip(2);
  out.rule();
}

function addReferences(out: Writer, citations: readonly string[]): void {
  if (citations.length === 0) return;
  out.heading(0, 'References');
  const rows = citations.map((text, k) => [{ text: `[${k + 1}]` }, { text }]);
  addTable(out, { rows, style: TABLE_TEXT, shares: [0.04, 0.96] });
}

export async function renderReport(content: ReportContent, given: ReportOptions): Promise<Uint8Array> {
  const options = parseOptions('Report', reportOptionsSchema, given);
  const { studies, version } = content;
  const info = {
    title: (options.title ?? content.info.title).trim() || DEFAULT_TITLE,
    author: options.author ?? content.info.author,
    notes: options.notes ?? content.info.notes,
  };
  const wanted = new Set(options.sections);
  const unit = options.view.frequencyUnit;
  const methods = methodInfos();
  const method = (id: string): MethodInfo | undefined => methods.find((candidate) => candidate.id === id);
  // A search has no paper of its own: it is credited to that of the method that won.
  const citationsOf = ({ method: id, result }: StudyRun): readonly string[] => {
    const used = result?.winner ? method(result.winner.method ?? '') : method(id);
    return used?.goal === 'automatic' ? [] : (used?.citations ?? []);
  };
  const citations = wanted.has('references')
    ? [...new Set(studies.flatMap(({ runs }) => runs.flatMap(citationsOf)))]
    : [];
  const cite = (run: StudyRun): string => {
    const numbers = citationsOf(run)
      .map((citation) => citations.indexOf(citation) + 1)
      .filter(Boolean);
    return numbers.length > 0 ? ` [${numbers.join(', ')}]` : '';
  };
  const parts: RunParts = { unit, method, cite };

  const out = new Writer(options.paper, {
    Title: info.title,
    Author: info.author,
    Creator: `Ritz ${version}`,
  });
  addTitle(out, info, version);
  const addNotes = (): void => {
    if (!info.notes) return;
    out.label('Notes');
    out.text(info.notes);
  };
  if (studies.length === 0) {
    out.skip(8);
    out.text('This project has no models.');
    addNotes();
  }
  for (const [k, study] of studies.entries()) {
    const { labels, revision } = study.model;
    const hasAnswer = wanted.has('answer') && answerOf(study.runs).run !== undefined;
    if (k > 0 && hasAnswer) out.turn();
    out.heading(0, revision > 1 ? `${labels.name}, revision ${revision}` : labels.name);
    if (wanted.has('answer')) answerPage(out, study, options.view);
    disputeSection(out, study);
    if (k === 0) addNotes();
    // The answer has a page to itself, which can be handed on alone.
    if (hasAnswer && (['table', 'plots', 'model', 'runs'] as const).some((name) => wanted.has(name)))
      out.turn();
    if (wanted.has('table')) tableSection(out, study, unit);
    if (wanted.has('runs')) runSection(out, study, parts);
    const plots = given.plots ?? plotsOfSamples(study.model.summary, options.plots);
    if (wanted.has('plots')) await plotSection(out, study, plots, options.view);
    if (wanted.has('model')) modelSection(out, study, unit);
  }
  addReferences(out, citations);
  for (const study of wanted.has('diagnostics') ? studies : []) await appendix(out, study, parts);
  if (out.fonts.substituted) out.text(SUBSTITUTION_NOTE, SMALL);
  return out.finish(`Ritz ${version}  ·  ${info.title}`);
}
