// The PDF report. It needs only what a project file holds, and no display.

import type { MethodInfo } from '../core/methods/method.ts';
import { methodInfos } from '../core/methods/registry.ts';
import { parseOptions } from '../core/options.ts';
import type { ProjectInfo, Study } from '../db/records.ts';
import { reportOptionsSchema, type ReportOptions } from '../views/options.ts';
import { BODY, SMALL } from './pdf/pages.ts';
import { addTable } from './pdf/tables.ts';
import { TABLE_TEXT, Writer } from './pdf/writer.ts';
import { disputeSection, modelSection, plotSection, runSection, tableSection } from './study-sections.ts';

export interface ReportContent {
  readonly info: ProjectInfo;
  readonly studies: readonly Study[];
  /** Of Ritz. */
  readonly version: string;
}

const DEFAULT_TITLE = 'Model reduction report';

const SUBSTITUTION_NOTE =
  'Characters that the report’s font lacks are printed as their Unicode code points, in the form [U+…].';

function addTitle(out: Writer, { title, author, notes }: ProjectInfo, version: string): void {
  const date = new Date().toLocaleDateString('en-GB', { dateStyle: 'long' });
  out.text(title, { ...BODY, size: 20, face: 'bold' });
  out.text([author, date, `Ritz ${version}`].filter(Boolean).join('  ·  '), { ...SMALL, size: BODY.size });
  out.skip(2);
  out.rule();
  out.skip(8);
  if (notes) out.text(notes);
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
  const cited = studies.flatMap((study) => study.runs.flatMap((run) => method(run.method)?.citations ?? []));
  const citations = wanted.has('references') ? [...new Set(cited)] : [];
  const cite = (of: MethodInfo): string => {
    const numbers = of.citations.map((citation) => citations.indexOf(citation) + 1).filter(Boolean);
    return numbers.length > 0 ? ` [${numbers.join(', ')}]` : '';
  };

  const out = new Writer(options.paper, {
    Title: info.title,
    Author: info.author,
    Creator: `Ritz ${version}`,
  });
  addTitle(out, info, version);
  if (studies.length === 0) out.text('This project has no models.');
  for (const study of studies) {
    const { labels, revision } = study.model;
    out.heading(0, revision > 1 ? `${labels.name}, revision ${revision}` : labels.name);
    disputeSection(out, study);
    if (wanted.has('model')) modelSection(out, study, unit);
    if (wanted.has('table')) tableSection(out, study, unit);
    if (wanted.has('plots')) await plotSection(out, study, options.plots, options.view);
    await runSection(out, study, {
      facts: wanted.has('runs'),
      diagnostics: wanted.has('diagnostics'),
      unit,
      method,
      cite,
    });
  }
  addReferences(out, citations);
  if (out.fonts.substituted) out.text(SUBSTITUTION_NOTE, SMALL);
  return out.finish(`Ritz ${version}  ·  ${info.title}`);
}
