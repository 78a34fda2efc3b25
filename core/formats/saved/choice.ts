// Which of the models in a file is meant: one that was saved whole, or the one that its matrices make.
import { InputError } from '../../errors.ts';
import { type Ports, withAttachments } from '../../models/attachments.ts';
import { delaysOf } from '../../models/delays.ts';
import { summarize } from '../../models/kinds.ts';
import type { Model } from '../../models/model.ts';
import { checkedSamples } from '../../models/sampled/samples.ts';
import { isSavedModel, isScalar, scalarVariable, summariesOf } from '../items.ts';
import { modelFrom, planFrom } from '../mapping.ts';
import { plainSamples, type SampledModel } from '../measured/samples.ts';
import { findNamed, listNames, SAMPLE_TIME } from '../names.ts';
import type {
  Contents,
  ImportChoices,
  ImportedModel,
  ImportPlan,
  Opened,
  SavedModel,
  WholeModel,
} from '../types.ts';

/** Another B or C than the file's has other ports. */
function withPorts(model: Model, ports: Ports): Model {
  const { inputs, outputs } = summarize(model);
  const fit = inputs === ports.inputs.length && outputs === ports.outputs.length;
  const says = [...ports.inputs, ...ports.outputs].some((port) => Object.keys(port).length > 0);
  const holdsDelays = fit && model.kind !== 'time-varying' && model.kind !== 'port-hamiltonian';
  if (!holdsDelays && delaysOf({ attached: { ports } }))
    throw new InputError(
      'The model has delays, which it would lose as another kind, or with other inputs or outputs.',
    );
  return fit && says ? withAttachments(model, { ...model.attached, ports }) : model;
}

/** Its matrices take the same road as any others, so that every choice means the same for them. */
function asWhole(opened: Opened): WholeModel {
  const { ports, notes } = opened;
  if ('samples' in opened)
    return plainSamples(() => ({
      model: withPorts(checkedSamples(opened.samples), ports) as SampledModel,
      notes,
    }));
  const items = Object.entries(opened.matrices).flatMap(([name, matrix]) =>
    matrix ? [{ name, matrix }] : [],
  );
  const contents = { format: '', items: [...items, scalarVariable(SAMPLE_TIME, opened.sampleTime ?? 0)] };
  return {
    kind: opened.kind,
    describe: () => ({
      variables: summariesOf(items),
      map: Object.fromEntries(items.map(({ name }) => [name, name])),
      sampleTime: opened.sampleTime,
    }),
    // Channels, loads and damping are chosen afterwards, as for any whole model.
    build({ kind, map, sampleTime, collocated, mirror, horizon, sampling }) {
      const built = modelFrom(contents, { kind, map, sampleTime, collocated, mirror, horizon, sampling });
      return { model: withPorts(built.model, ports), notes: [...notes, ...built.notes] };
    },
  };
}

/** Numbers called K, B and C in a workspace are parameters, where a saved model lies beside them. */
function makesModel(loose: Contents, choices: ImportChoices): boolean {
  if (Object.keys(choices.map ?? {}).length > 0) return true;
  const { problem, map } = planFrom(loose, { ...choices, inputs: undefined, outputs: undefined });
  const used = new Set(Object.values(map));
  return !problem && loose.items.some((item) => used.has(item.name) && !isScalar(item));
}

function chosenOf(saved: readonly SavedModel[], contents: Contents, wanted: string | undefined): SavedModel {
  if (wanted === undefined && saved.length === 1) return saved[0];
  if (wanted === undefined) {
    const names = saved.map(({ name, size }) => ({ name: `${name} (${size})` }));
    throw new InputError(`There are ${saved.length} saved models here: ${listNames(names)}. Choose one.`, {
      remedies: [{ setting: 'variable', value: saved[0].name }],
    });
  }
  const exact = contents.items.findLast(({ name }) => name === wanted);
  if (exact && !isSavedModel(exact))
    throw new InputError('reason' in exact ? exact.reason : `${wanted} is a matrix, and no saved model.`);
  if (saved.length === 0) throw new InputError(`There is no saved model here, and so none called ${wanted}.`);
  return findNamed(saved, wanted) as SavedModel;
}

/** The contents that the choice of a saved model leaves. What stands in the way is raised when they are built. */
function settled(contents: Contents, choices: ImportChoices): { contents: Contents; variable?: string } {
  const saved = contents.items.filter(isSavedModel);
  const { variable } = choices;
  if (!variable && (saved.length === 0 || contents.whole)) return { contents };
  const noting = (note: string): string[] => [...(contents.notes ?? []), note];
  const loose = { ...contents, items: contents.items.filter((item) => !isSavedModel(item)) };
  if (variable === '' || (variable === undefined && makesModel(loose, choices))) {
    const note = `The model is made from the matrices. Saved whole, and to be chosen instead: ${listNames(saved)}.`;
    return { contents: { ...loose, notes: noting(note) }, variable: '' };
  }
  let chosen: SavedModel | undefined;
  try {
    chosen = chosenOf(saved, contents, variable);
    const others = contents.items.filter((item) => item !== chosen);
    const notes =
      others.length > 0
        ? noting(`The model is ${chosen.name}, ${chosen.what}. Not used: ${listNames(others)}.`)
        : contents.notes;
    return {
      contents: { ...contents, items: [], whole: asWhole(chosen.open(choices)), notes },
      variable: chosen.name,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const build = (): never => {
      throw error;
    };
    return {
      contents: { ...contents, items: [], whole: { kind: 'state-space', build } },
      variable: chosen?.name,
    };
  }
}

export const chosenModel = (contents: Contents, choices: ImportChoices): ImportedModel =>
  modelFrom(settled(contents, choices).contents, choices);

export function chosenPlan(given: Contents, choices: ImportChoices): ImportPlan {
  const { contents, variable } = settled(given, choices);
  const saved = given.items.filter(isSavedModel).map(({ name, size }) => ({ name, size }));
  const plan = planFrom(contents, choices);
  return saved.length > 0 ? { ...plan, saved, variable } : plan;
}
