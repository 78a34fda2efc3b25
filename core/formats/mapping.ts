// From the variables of a file to a model, by the roles of `KINDS`.
import { InputError, type Remedy } from '../errors.ts';
import { combineAny, sparseIdentity, toDense, transposeAny } from '../linalg/sparse.ts';
import type { AnyMatrix } from '../linalg/types.ts';
import { buildModel, selectChannels } from '../models/kinds.ts';
import { withSetup } from '../models/mesh/setup.ts';
import type { Kind, Matrices, Model } from '../models/model.ts';
import { KINDS, MATRIX_KINDS } from '../models/roles.ts';
import { HORIZON, namedSteps, rolesIn, stepNames } from '../models/steps.ts';
import { discretizeSamples } from '../models/time-varying/sampling.ts';
import { assign, type Assignment, byMerit, type Chosen, matrixAs } from './assignment.ts';
import { asPortHamiltonian, STORAGE_MATRIX } from './conversion.ts';
import { delayItems, withDelayItems } from './delay-variables.ts';
import { isScalar, isVariable, summariesOf } from './items.ts';
import { checkSize } from './limits.ts';
import { refuseChoices } from './measured/samples.ts';
import { withSampleTable } from './measured/table.ts';
import { familiesOf, type Family, findNamed, listNames, lookUp, SAMPLE_TIME } from './names.ts';
import { timeRemarks, unusedRemarks } from './remarks.ts';
import { suggestsSteps, withSteps } from './sequences.ts';
import { importWithSetup } from './structures/import.ts';
import { withMirroring } from './triangles.ts';
import type { Contents, ImportChoices, ImportedModel, ImportPlan, Item, Variable } from './types.ts';

/** What has been decided so far. It outlives a refusal, so that the dialog can show it beside the problem. */
interface Draft {
  kind: Kind;
  map: Record<string, string>;
  sampleTime?: number;
  notes: string[];
  mirrorable?: boolean;
}

const draftOf = (contents: Contents, choices: ImportChoices): Draft => ({
  kind: contents.whole?.kind ?? choices.kind ?? 'state-space',
  map: { ...choices.map },
  notes: [...(contents.notes ?? [])],
});

/** An edge list by itself is a network, whatever it leaves out. */
const withFormatKind = ({ format }: Contents, choices: ImportChoices): ImportChoices =>
  format === 'Edge list' ? { ...choices, kind: choices.kind ?? 'network' } : choices;

function built(contents: Contents, choices: ImportChoices, draft: Draft): Model {
  if (contents.whole?.kind !== 'sampled') refuseChoices(choices, 'it is for sampled responses only');
  if (!contents.whole) {
    return importWithSetup(contents, withFormatKind(contents, choices), draft, {
      guess: (items, given) => readings(familiesOf(items), chosenItems(items, given), given)[0],
      build: (items, given) => build(items, given, draft),
    });
  }
  Object.assign(draft, contents.whole.describe?.(choices));
  const { model, notes } = contents.whole.build(choices);
  draft.kind = model.kind;
  draft.notes.push(...notes);
  return selectChannels(withSetup(model, choices), choices);
}

export function modelFrom(read: Contents, choices: ImportChoices): ImportedModel {
  const contents = withSampleTable(read, choices);
  const draft = draftOf(contents, choices);
  try {
    return { model: built(contents, choices, draft), notes: draft.notes };
  } catch (error) {
    if (!(error instanceof InputError) || !contents.notes?.length) throw error;
    // A line that was passed over, or a file that was not read, may be why a matrix is short or missing.
    throw new InputError([error.message, ...contents.notes].join(' '), {
      cause: error,
      remedies: error.remedies,
    });
  }
}

export function planFrom(read: Contents, choices: ImportChoices): ImportPlan {
  const contents = withSampleTable(read, choices);
  const draft = draftOf(contents, choices);
  const variables = summariesOf(contents.items);
  try {
    built(contents, choices, draft);
    return { format: contents.format, variables, ...draft };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { format: contents.format, variables, ...draft, problem: error.message };
  }
}

function build(items: readonly Item[], choices: ImportChoices, draft: Draft): Model {
  if (items.length === 0) throw new InputError('The file holds no matrices.');
  const families = familiesOf(items);
  const chosen = chosenItems(items, choices);
  const [best, ...others] = readings(families, chosen, choices);
  if (choices.kind === 'port-hamiltonian' && !best.roles.has('J')) {
    const plain = { ...choices, kind: undefined };
    if (readings(families, chosen, plain)[0].complete || choices.collocated)
      return converted(items, plain, draft);
  }
  draft.kind = best.kind;
  draft.map = Object.fromEntries([...best.roles].map(([role, item]) => [role, item.name]));
  draft.notes.push(...best.notes);
  if (best.kind === 'network' && !choices.kind)
    draft.notes.push('With no mass matrix M, this is taken as a network of unit masses.');
  checkRoleNames(best.kind, chosen);
  checkUnambiguous(best, others, chosen, draft);
  const clock = chosen.has(SAMPLE_TIME) ? chosen.get(SAMPLE_TIME) : sampleTimeItem(best.family, families);
  draft.sampleTime = choices.sampleTime ?? sampleTimeOf(clock);
  const { stepwise } = KINDS[best.kind];
  const reading = stepwise ? withSteps(best, items, choices, draft.notes) : best;
  const whole = withMirroring(best.kind, matricesOf(reading), choices.mirror);
  draft.notes.push(...whole.notes);
  if (whole.mirrorable) draft.mirrorable = true;
  const matrices = withOffers(best.kind, whole.matrices, choices, draft.notes);
  checkPresent(best.kind, matrices, items);
  const delays = delayItems(items, [...best.roles.values()][0]?.name);
  const rest = items.filter((item) => item !== delays.inputs && item !== delays.outputs);
  draft.notes.push(...unusedRemarks(reading, matrices, rest, clock));
  if (
    !stepwise &&
    !clock &&
    !chosen.has(SAMPLE_TIME) &&
    draft.sampleTime === undefined &&
    KINDS[best.kind].allowsDiscreteTime
  ) {
    draft.notes.push(...timeRemarks(best, matrices));
  }
  const model = sampled(buildModel(best.kind, matrices, draft.sampleTime), choices);
  return selectChannels(withDelayItems(model, delays), choices);
}

/** The kind that other choices leave no doubt about. */
export const impliedKind = ({ horizon, sampling }: ImportChoices): Kind | undefined =>
  (horizon ?? sampling) === undefined ? undefined : 'time-varying';

function sampled(model: Model, choices: ImportChoices): Model {
  if (model.kind === 'time-varying')
    return choices.sampling ? discretizeSamples(model, choices.sampling) : model;
  if (impliedKind(choices))
    throw new InputError('Only a time-varying model takes a horizon or a sampling rule.');
  return model;
}

/** The model that the variables hold, in port-Hamiltonian form. No variable then has one of that kind's roles. */
function converted(items: readonly Item[], choices: ImportChoices, draft: Draft): Model {
  const supplied = items.find(({ name }) => name === STORAGE_MATRIX);
  try {
    const others = items.filter((item) => item !== supplied);
    return asPortHamiltonian(build(others, choices, draft), supplied, draft.notes);
  } finally {
    Object.assign(draft, { kind: 'port-hamiltonian', map: {} });
  }
}

function chosenItems(items: readonly Item[], { map = {}, collocated, rayleigh }: ImportChoices): Chosen {
  const names = { ...map, ...(collocated && { C: '' }), ...(rayleigh && { D: '' }) };
  return new Map(
    Object.entries(names).map(([role, name]) => [role, name ? findNamed(items, name) : undefined]),
  );
}

/** Plain A, B and C would fit a time-varying model too, so that is tried only where the names suggest it, and then first. */
function likelyKinds(family: Family, chosen: Chosen): Kind[] {
  const kinds = MATRIX_KINDS;
  const suggested = kinds.filter((kind) => KINDS[kind].stepwise && suggestsSteps(kind, family, chosen));
  const plain = kinds.filter(
    (kind) => !KINDS[kind].stepwise && (kind !== 'network' || isMassless(family, chosen)),
  );
  return [...suggested, ...plain];
}

/** Reading a set as a network must not drop its mass matrix, not even one that does not fit. */
const isMassless = (family: Family, chosen: Chosen): boolean =>
  !chosen.has('M') && !['M', 'mass', 'A'].some((name) => lookUp(family, name)) && !!lookUp(family, 'K');

/** Every kind, tried on every family of variables; best first. */
function readings(
  families: ReadonlyMap<string, Family>,
  chosen: Chosen,
  choices: ImportChoices,
): Assignment[] {
  if (choices.kind !== undefined && !Object.hasOwn(KINDS, choices.kind)) {
    throw new InputError(
      `There is no kind of model ${choices.kind}. The kinds are ${Object.keys(KINDS).join(', ')}.`,
    );
  }
  const given = choices.kind ?? impliedKind(choices);
  const roles: Chosen = new Map([...chosen].filter(([role]) => role !== SAMPLE_TIME));
  const picked = new Set(chosen.values());
  // Choosing sys2.A chooses the rest of sys2 with it.
  const favoured = (family: Family): number => [...family.values()].filter((item) => picked.has(item)).length;
  return [...families.values()]
    .flatMap((family) =>
      (given ? [given] : likelyKinds(family, roles)).map((kind) => assign(kind, family, roles)),
    )
    .sort(
      (a, b) =>
        Number(b.complete) - Number(a.complete) || favoured(b.family) - favoured(a.family) || byMerit(a, b),
    );
}

function checkRoleNames(kind: Kind, chosen: Chosen): void {
  const names = [...KINDS[kind].roles.map((role) => role.name), SAMPLE_TIME];
  const unknown = [...chosen].find(([role, item]) => item && !names.includes(role));
  if (unknown) {
    throw new InputError(
      `${KINDS[kind].title} models have no matrix ${unknown[0]}. They have ${names.join(', ')}.`,
    );
  }
}

function checkUnambiguous(
  best: Assignment,
  others: readonly Assignment[],
  chosen: Chosen,
  draft: Draft,
): void {
  const rival = others.find((other) => other.complete && other.family !== best.family);
  if (!rival || [...chosen.values()].some(Boolean)) return;
  const [[role, first]] = best.roles;
  const [second] = rival.roles.values();
  if (best.family.get(first.name) === first) {
    draft.notes.push(`There is another model here, with ${second.name}.`);
    return;
  }
  throw new InputError(
    `There is more than one model here: one with ${first.name}, another with ${second.name}. ` +
      'Choose its variables.',
    { remedies: [{ setting: 'map', value: `${role}=${first.name}` }] },
  );
}

function readable(item: Item): Variable {
  if (!isVariable(item)) throw new InputError(item.reason);
  return item;
}

/** A list called ts is a time axis. A Ts that cannot be read must not pass for none. */
const sampleTimeItem = (family: Family, families: ReadonlyMap<string, Family>): Item | undefined =>
  [family, families.get('')!]
    .map((members) => lookUp(members, SAMPLE_TIME))
    .find((item) => item && (isScalar(item) || !isVariable(item)));

/** MATLAB's convention: 0 is continuous time, and −1 is discrete time with the period left open. */
function sampleTimeOf(item: Item | undefined): number | undefined {
  if (!item) return undefined;
  if (!isScalar(readable(item)))
    throw new InputError(`${item.name} must be a single number to be the sample time.`);
  const [value] = toDense(readable(item).matrix).data;
  if (value === -1) {
    throw new InputError(`${item.name} is −1: the model is discrete, with no period. Give the sample time.`, {
      remedies: [{ setting: 'sampleTime', value: 'T' }],
    });
  }
  return value === 0 ? undefined : value;
}

function matricesOf({ kind, roles }: Assignment): Matrices {
  const matrices: Record<string, AnyMatrix> = {};
  for (const role of rolesIn(kind, Object.fromEntries(roles))) {
    const { name, shape } = role;
    const item = roles.get(name);
    if (!item) continue;
    const matrix = matrixAs(role, readable(item));
    // Input and output matrices are kept dense, however the file stores them.
    if (shape.some((dimension) => dimension !== 'order')) {
      checkSize(`${item.name}, taken as ${name},`, matrix.rows, matrix.cols);
    }
    matrices[name] = matrix;
  }
  const horizon = roles.get(HORIZON);
  return horizon ? { ...matrices, [HORIZON]: readable(horizon).matrix } : matrices;
}

const hasRoles = (kind: Kind, ...names: string[]): boolean =>
  names.every((name) => KINDS[kind].roles.some((role) => role.name === name));

/** Adds the matrices that the user has asked to be made from the others. */
function withOffers(
  kind: Kind,
  given: Matrices,
  { collocated, rayleigh }: ImportChoices,
  notes: string[],
): Matrices {
  const matrices = { ...given };
  const { K } = given;
  const M = kind === 'network' && K ? sparseIdentity(K.rows) : given.M;
  const inputs = stepNames('B', given).flatMap((name) => given[name] ?? []);
  if (collocated && inputs.length > 0 && hasRoles(kind, 'C')) {
    Object.assign(matrices, namedSteps('C', inputs.map(transposeAny)));
    notes.push('C is taken as Bᵀ.');
  }
  if (rayleigh && !hasRoles(kind, 'D', 'K')) {
    throw new InputError('Rayleigh damping needs a second-order model, with a mass and a stiffness matrix.');
  }
  // Where M and K differ in shape, building the model says so.
  if (rayleigh && M && K) {
    matrices.D = M.rows === K.rows && M.cols === K.cols ? combineAny(rayleigh.alpha, M, rayleigh.beta, K) : M;
    notes.push(`The damping is taken as ${rayleigh.alpha} M + ${rayleigh.beta} K.`);
  }
  return matrices;
}

/** Another way to a missing matrix, as the end of a sentence. */
function offerFor(kind: Kind, name: string): [string, ...Remedy[]] {
  if (name === 'C') return [', or take C = Bᵀ if the outputs are at the inputs', { setting: 'collocated' }];
  if (name === 'D' && hasRoles(kind, 'K'))
    return [', or take Rayleigh damping αM + βK', { setting: 'rayleigh', value: 'α,β' }];
  return [kind === 'network' && name === 'K' ? ', or give a list of edges the extension .edges' : ''];
}

function checkPresent(kind: Kind, matrices: Matrices, items: readonly Item[]): void {
  const missing = rolesIn(kind, matrices).filter(
    (role) => role.whenAbsent === undefined && !matrices[role.name],
  );
  if (missing.length === 0) return;
  // Where nothing has found a role, what could not be read is the likelier cause.
  if (Object.keys(matrices).length === 0) items.forEach(readable);
  if (items.length === 1 && kind !== 'network') {
    throw new InputError(
      `There is only one matrix here, ${items[0].name}, and ${missing.map((role) => role.name).join(', ')} ` +
        `${missing.length === 1 ? 'is' : 'are'} missing. Import all of the model's files together, or their folder.`,
    );
  }
  const [{ name }] = missing;
  const roles = missing.map((role) => `${role.name} (${role.meaning.toLowerCase()})`).join(', ');
  const [offer, ...remedies] = offerFor(kind, name);
  throw new InputError(
    `${roles} ${missing.length === 1 ? 'is' : 'are'} missing. Found: ${listNames(items)}. ` +
      `Choose a variable for ${name}${offer}.`,
    { remedies: [{ setting: 'map', value: `${name}=NAME` }, ...remedies] },
  );
}
