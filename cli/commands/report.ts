import { InputError } from '../../core/errors.ts';
import { parseOptions } from '../../core/options.ts';
import type { Project } from '../../db/project.ts';
import type { Study } from '../../db/records.ts';
import { plural } from '../../views/format.ts';
import { PLOT_KINDS, REPORT_SECTIONS, reportOptionsSchema } from '../../views/options.ts';
import type { Arguments } from '../arguments.ts';
import type { Command } from '../command.ts';
import { frequencyUnitOf } from '../hertz.ts';
import { checkOutput, writeReport } from '../outputs.ts';

async function readStudies(path: string, args: Arguments): Promise<Parameters<typeof writeReport>[1]> {
  const [modelId, runIds] = [args.number('model'), args.numbers('runs')];
  const { checkRunIds, chooseModel, reading } = await import('../stored-model.ts');
  const studiesOf = (project: Project): Study[] => {
    const all = project.models.list();
    const models = modelId === undefined && all.length > 0 ? all : [chooseModel(project, modelId)];
    if (!runIds) return models.map(({ id }) => project.study(id));
    checkRunIds(project, runIds, modelId);
    const runsOf = (id: number): number[] =>
      [...new Set(runIds)].filter((run) => project.runs.get(run).modelId === id);
    return models.filter(({ id }) => runsOf(id).length > 0).map(({ id }) => project.study(id, runsOf(id)));
  };
  return reading(path, (project) => ({ info: project.info(), studies: studiesOf(project) }));
}

export const report: Command = {
  name: 'report',
  usage: 'FILE.ritz --out FILE.pdf',
  summary: 'Writes a PDF report of what a project holds, and computes nothing.',
  flags: [
    { name: 'out', value: 'FILE.pdf', help: 'Where to write the report.' },
    { name: 'model', value: 'ID', help: 'Report on this model only.' },
    { name: 'runs', value: 'ID,ID', help: 'Report on these runs only.' },
    { name: 'title', value: 'TEXT', help: "In place of the project's title." },
    { name: 'author', value: 'TEXT', help: "In place of the project's author." },
    { name: 'notes', value: 'TEXT', help: "In place of the project's notes." },
    { name: 'paper', value: 'SIZE', help: 'A4, the default, or Letter.' },
    {
      name: 'sections',
      value: 'NAME,NAME',
      help: `Some of ${REPORT_SECTIONS.join(', ')}. Default: all but diagnostics.`,
    },
    { name: 'diagnostics', help: 'Add the appendix with all the figures, tables and plots of each run.' },
    { name: 'plots', value: 'NAME,NAME', help: `Some of ${PLOT_KINDS.join(', ')}.` },
    { name: 'hz', help: 'Show frequencies in Hz, not rad/s.' },
  ],
  async run(args) {
    if (args.positionals.length !== 1) throw new InputError(`Name one project: ritz report ${report.usage}`);
    const [path] = args.positionals;
    const out = args.required('out');
    checkOutput('out', out, [path], '.pdf');
    const options = parseOptions('report', reportOptionsSchema, {
      title: args.text('title'),
      author: args.text('author'),
      notes: args.text('notes'),
      paper: args.choice('paper', ['A4', 'Letter']),
      sections: args.isOn('diagnostics')
        ? [...(args.list('sections') ?? REPORT_SECTIONS), 'diagnostics']
        : args.list('sections'),
      plots: args.list('plots'),
      view: { frequencyUnit: frequencyUnitOf(args) },
    });
    const contents = await readStudies(path, args);
    await writeReport(out, contents, options);
    const [models, runs] = [contents.studies.length, contents.studies.flatMap((study) => study.runs).length];
    return {
      json: { report: out, models, runs },
      lines: [`Wrote ${out}: ${plural(models, 'model')}, ${plural(runs, 'run')}.`],
    };
  },
};
