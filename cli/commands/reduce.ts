// The commands that reduce: one run, or methods × orders.
import { InputError, messageOf } from '../../core/errors.ts';
import { exportFormatOf } from '../../core/formats/export-formats.ts';
import type { MethodInfo } from '../../core/methods/method.ts';
import type { Field } from '../../core/options.ts';
import type { Arguments, Flag } from '../arguments.ts';
import type { Command, Context } from '../command.ts';
import { destinationOf, FORMAT_FLAG, formFlag, outFlag, SETTING_FLAGS } from '../export-flags.ts';
import { frequencyUnitOf, HZ_FLAG } from '../hertz.ts';
import { methodNamed, methodOptions, unusedFlagNotes } from '../method-flags.ts';
import { type ModelArgument, modelArgument } from '../model-argument.ts';
import { filesOfOptions } from '../model-option.ts';
import { BASIS_FLAG, checkOutput, GRAMIANS_FLAG, matricesFile } from '../outputs.ts';
import { briefLines, runJson, sweepExitCode, sweepLines } from '../run-output.ts';
import { RESOURCE_FLAGS, resourcesOf } from '../slurm/resources.ts';
import type { Sweep, SweepPlan } from '../sweep.ts';
import { modelJson, workJson } from './describe.ts';

const SWEEP_FLAGS: readonly Flag[] = [
  { name: 'project', value: 'FILE.ritz', help: 'Add the model and its runs to this project, new or not.' },
  { name: 'report', value: 'FILE.pdf', help: 'Write a PDF report.' },
  { name: 'no-errors', help: 'Skip the error norms.' },
  HZ_FLAG,
];

function commonPlan(args: Arguments, named: ModelArgument): Omit<SweepPlan, 'requests'> {
  // No output may overwrite a weight or a plant either.
  const model = { ...named, files: [...named.files, ...filesOfOptions(args)] };
  const [projectPath, reportPath] = [args.text('project'), args.text('report')];
  if (projectPath) checkOutput('project', projectPath, [], '.ritz');
  if (reportPath) checkOutput('report', reportPath, model.files, '.pdf');
  return {
    model,
    projectPath,
    reportPath,
    wantsErrors: !args.isOn('no-errors'),
    frequencyUnit: frequencyUnitOf(args),
    wantsPoles: args.isOn('json'),
  };
}

const isStep = ({ flag }: Field): boolean => flag === 'step';

const exportOf = (
  args: Arguments,
  method: MethodInfo,
  { model, reportPath }: Omit<SweepPlan, 'requests'>,
): SweepPlan['export'] =>
  destinationOf(
    args,
    reportPath ? [...model.files, reportPath] : model.files,
    () => 'first-order',
    method.fields.some(isStep),
  );

function controllerExport(
  args: Arguments,
  method: MethodInfo,
  { model }: Omit<SweepPlan, 'requests'>,
): SweepPlan['controller'] {
  const path = args.text('controller');
  if (!path) return undefined;
  if (method.goal !== 'design')
    throw new InputError(`--controller needs a design method, and ${method.id} is none.`);
  const others = ['out', 'report', 'project'].flatMap((flag) => args.text(flag) ?? []);
  checkOutput('controller', path, [...model.files, ...others]);
  return { path, form: 'first-order', format: exportFormatOf(path) };
}

async function run(
  plan: SweepPlan,
  methods: MethodInfo[],
  args: Arguments,
  context: Context,
): Promise<Sweep> {
  for (const note of unusedFlagNotes(args, methods)) context.say(note);
  // Only these commands and `report` need SQLite.
  const { sweep } = await import('../sweep.ts');
  const swept = await sweep(plan, context);
  if (swept.analysisFailure)
    context.say(`The model's analysis is incomplete: ${messageOf(swept.analysisFailure)}`);
  return swept;
}

export const reduce: Command = {
  name: 'reduce',
  usage: 'MODEL --method ID --order R [method options] [--out FILE] [--project FILE.ritz]',
  summary: 'Reduces a model by one method, and finds the errors of the result.',
  takesModel: true,
  methodFlag: 'method',
  flags: [
    { name: 'method', value: 'ID', help: 'The method; "ritz methods" lists them.' },
    outFlag('the reduced model'),
    { name: 'controller', value: 'FILE', help: 'Write the controller of a design, whose --out is its loop.' },
    GRAMIANS_FLAG,
    BASIS_FLAG,
    FORMAT_FLAG,
    formFlag('The default is first-order.'),
    ...SETTING_FLAGS,
    ...SWEEP_FLAGS,
  ],
  async run(args, context) {
    const common = commonPlan(args, modelArgument(args));
    const id = args.required('method');
    if (args.list('method')!.length > 1)
      throw new InputError('reduce takes one method. For several use compare.');
    const method = methodNamed(id);
    const files = {
      export: exportOf(args, method, common),
      controller: controllerExport(args, method, common),
      gramians: matricesFile(GRAMIANS_FLAG, args, common.model.files),
      basis: matricesFile(BASIS_FLAG, args, common.model.files),
    };
    const fields = method.fields.filter((field) => files.export?.format !== 'c' || !isStep(field));
    const requests = [{ method: id, options: await methodOptions({ ...method, fields }, args, context) }];
    const swept = await run({ ...common, requests, ...files }, [method], args, context);
    return {
      json: {
        ...runJson(swept.runs[0], Boolean(common.projectPath)),
        model: modelJson(swept.model),
        ...workJson(swept.model, context),
      },
      lines: sweepLines(
        swept,
        [
          args.text('out'),
          args.text('controller'),
          args.text('gramian-factors'),
          args.text(BASIS_FLAG.name),
          common.projectPath,
          common.reportPath,
        ],
        common.frequencyUnit,
      ),
      exitCode: sweepExitCode(swept, context.signal.aborted),
    };
  },
};

/** A method that takes no order runs once, and so does each if there are no orders. */
function requestsOf(method: MethodInfo, args: Arguments, context: Context): Promise<SweepPlan['requests']> {
  const orders = method.fields.some(({ key }) => key === 'order') ? args.numbers('orders') : undefined;
  if (orders && args.text('order')) throw new InputError('Give --orders or --order, not both.');
  const each = orders ? [...new Set(orders)] : [undefined];
  return Promise.all(
    each.map(async (order) => ({
      method: method.id,
      options: await methodOptions(method, args, context, order),
    })),
  );
}

export const compare: Command = {
  name: 'compare',
  usage: 'MODEL --methods ID,ID --orders 2,4,8 [--project FILE.ritz] [--report FILE.pdf]',
  summary: 'Runs each method at each order, and tabulates the errors.',
  takesModel: true,
  methodFlag: 'methods',
  flags: [
    { name: 'methods', value: 'ID,ID', help: 'The methods. A method option goes to those that have it.' },
    { name: 'orders', value: 'R,R', help: 'The reduced orders.' },
    { name: 'brief', help: 'Print only a short table, and which run to use.' },
    ...SWEEP_FLAGS,
    { name: 'slurm', help: 'Submit the runs as a Slurm job array. "ritz collect" fetches their results.' },
    ...RESOURCE_FLAGS,
  ],
  async run(args, context) {
    const common = commonPlan(args, modelArgument(args));
    args.required('methods');
    const methods = [...new Set(args.list('methods'))].map(methodNamed);
    const requests = (await Promise.all(methods.map((method) => requestsOf(method, args, context)))).flat();
    const resources = resourcesOf(args, 'slurm');
    if (resources) {
      for (const note of unusedFlagNotes(args, methods)) context.say(note);
      const { submitSweep } = await import('../slurm/submit.ts');
      return submitSweep({ ...common, requests }, resources, context);
    }
    const swept = await run({ ...common, requests }, methods, args, context);
    const runs = swept.runs.map((each) => runJson(each, Boolean(common.projectPath)));
    return {
      json: { model: modelJson(swept.model), runs, ...workJson(swept.model, context) },
      lines: (args.isOn('brief') ? briefLines : sweepLines)(
        swept,
        [common.projectPath, common.reportPath],
        common.frequencyUnit,
      ),
      exitCode: sweepExitCode(swept, context.signal.aborted),
    };
  },
};
