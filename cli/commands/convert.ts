// The model itself, in another format.
import { holdsMatrices, holdsStructure } from '../../core/formats/export-formats.ts';
import type { Command } from '../command.ts';
import { destinationOf, FORMAT_FLAG, formFlag, outFlag, SETTING_FLAGS } from '../export-flags.ts';
import { handleOf } from '../loaded-model.ts';
import { loadModel, modelArgument } from '../model-argument.ts';
import { modelJson } from './describe.ts';

export const convert: Command = {
  name: 'convert',
  usage: 'MODEL --out FILE',
  summary: 'Writes the model itself in another format.',
  takesModel: true,
  flags: [
    outFlag('the model'),
    FORMAT_FLAG,
    formFlag('A data format holds the structured one by default.'),
    ...SETTING_FLAGS,
  ],
  async run(args, context) {
    const named = modelArgument(args, 'any');
    args.required('out');
    const to = destinationOf(args, named.files, (format) =>
      holdsMatrices(format) || holdsStructure(format) ? 'structured' : 'first-order',
    )!;
    const model = await loadModel(named, context);
    const labels = { inputs: [], outputs: [], ...model.labels };
    const request = { ...to, model: handleOf(model.built), labels, provenance: model.provenance };
    const warnings = await context.compute.run('export', request, context.follow(`Writing ${to.path}`));
    return {
      json: { ...modelJson(model), out: to.path, format: to.format, form: to.form, warnings },
      lines: [...warnings.map((warning) => `Warning: ${warning}`), `Wrote ${to.path}`],
    };
  },
};
