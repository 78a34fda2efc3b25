// The commands that follow `compare --slurm`.
import { basename } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { plural } from '../../views/format.ts';
import { isSound, warningsOn } from '../../views/standing.ts';
import { comparisonTable } from '../../views/table.ts';
import { type Command, EXIT } from '../command.ts';
import { checkOutput } from '../outputs.ts';
import type { Task } from '../slurm/collect.ts';
import { RESOURCE_FLAGS, resourcesOf } from '../slurm/resources.ts';
import { columns } from '../terminal.ts';

const warningsOf = ({ record }: Task): string[] => [
  ...(record ? warningsOn(record) : []),
  ...(record?.message ? [record.message] : []),
];

function taskJson(each: Task): object {
  const { folder, task, name, job = null, state, reason = null, record } = each;
  const { status = null, stable = null } = record?.result ?? {};
  return {
    folder,
    task,
    name,
    job,
    state,
    reason,
    runId: record?.id ?? null,
    status,
    stable,
    warnings: warningsOf(each),
  };
}

function sweepLines(folder: string, tasks: readonly Task[]): string[] {
  const records = tasks.flatMap(({ record }) => record ?? []);
  const { header, rows, align, legend } = comparisonTable(records);
  const open = tasks.filter(({ state }) => state !== 'done');
  return [
    `Sweep ${basename(folder)}: ${records.length} of ${plural(tasks.length, 'task')} done.`,
    ...(records.length > 0 ? ['', ...columns([header, ...rows], align), '', legend] : []),
    ...tasks.flatMap((each) => warningsOf(each).map((warning) => `${each.name}: ${warning}`)),
    '',
    ...columns(open.map(({ task, name, state, reason = '' }) => [`Task ${task}`, name, state, reason])),
    ...(open.length > 0 ? [''] : []),
  ];
}

export const collect: Command = {
  name: 'collect',
  usage: 'FILE.ritz [--resubmit] [--report FILE.pdf]',
  summary: 'Merges the results of "compare --slurm" into the project, and lists the tasks that have none.',
  flags: [
    { name: 'report', value: 'FILE.pdf', help: 'Write a PDF report of the runs that are done.' },
    { name: 'resubmit', help: 'Submit the failed tasks again, and only those.' },
    ...RESOURCE_FLAGS,
  ],
  async run(args) {
    if (args.positionals.length !== 1)
      throw new InputError(`Name one project: ritz collect ${collect.usage}`);
    const [projectPath] = args.positionals;
    const reportPath = args.text('report');
    if (reportPath) checkOutput('report', reportPath, [projectPath], '.pdf');
    const { collectSweeps } = await import('../slurm/collect.ts');
    const tasks = await collectSweeps({ projectPath, reportPath, resubmit: resourcesOf(args, 'resubmit') });
    const added = tasks.filter((each) => each.added).length;
    const folders = [...new Set(tasks.map(({ folder }) => folder))];
    return {
      json: { added, complete: tasks.every(({ state }) => state === 'done'), tasks: tasks.map(taskJson) },
      lines: [
        ...folders.flatMap((path) =>
          sweepLines(
            path,
            tasks.filter(({ folder }) => folder === path),
          ),
        ),
        `Added ${plural(added, 'run')} to ${projectPath}.`,
        ...(reportPath ? [`Wrote ${reportPath}.`] : []),
        ...(tasks.some(({ state }) => state === 'failed')
          ? ['--resubmit submits the failed tasks again.']
          : []),
      ],
      exitCode: tasks.every(({ record }) => record && isSound(record)) ? EXIT.done : EXIT.doubtful,
    };
  },
};

export const task: Command = {
  name: 'task',
  usage: 'FOLDER N',
  summary: 'Carries out one task of a Slurm sweep. The job script calls it.',
  flags: [],
  async run(args, context) {
    if (args.positionals.length !== 2)
      throw new InputError(`Name a sweep and a task: ritz task ${task.usage}`);
    const [folder, number] = [args.positionals[0], Number(args.positionals[1])];
    const { SweepFolder } = await import('../slurm/folder.ts');
    const { runTask } = await import('../slurm/task.ts');
    await runTask(new SweepFolder(folder), number, context);
    return { json: { folder, task: number }, lines: [`Task ${number} is done.`] };
  },
};
