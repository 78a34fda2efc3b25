// A model from the matrices of a finite-element program, which come without inputs, outputs or damping.
import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { assemble, toDense } from '../../linalg/sparse.ts';
import { withAttachments } from '../../models/attachments.ts';
import { selectChannels } from '../../models/kinds.ts';
import type { Dofs } from '../../models/mesh/mesh.ts';
import { withoutPorts, withSetup } from '../../models/mesh/setup.ts';
import type { Model } from '../../models/model.ts';
import { DAMPING_RATIO } from '../../models/structure/damping.ts';
import type { Assignment } from '../assignment.ts';
import { isScalar, isVariable, summariesOf } from '../items.ts';
import { listNames, SAMPLE_TIME } from '../names.ts';
import type { Contents, ImportChoices, ImportPlan, Item, Variable } from '../types.ts';
import { dofsOfItem, isMapItem } from './meanings.ts';
import { dofsByNodeOrder } from './node-order.ts';
import { rolesByMeaning } from './roles.ts';
import type { Layout } from './types.ts';

/** How any set of matrices becomes a model. */
export interface GeneralImport {
  guess(this: void, items: readonly Item[], choices: ImportChoices): Assignment;
  build(this: void, items: readonly Item[], choices: ImportChoices): Model;
}

/** The part of the import's plan that is filled in here. */
interface Findings {
  map: Record<string, string>;
  readonly notes: string[];
  variables?: ImportPlan['variables'];
  structure?: ImportPlan['structure'];
}

const NO_MATRICES =
  'These files hold nodes, but no matrices. Import them together with the stiffness and the mass. CalculiX writes those for *FREQUENCY, SOLVER=MATRIXSTORAGE, Abaqus for *MATRIX GENERATE, ANSYS for HBMAT, and Nastran for PARAM,EXTOUT,DMIGPCH.';

function noLoads(isHeat: boolean, dofs: Dofs | undefined): InputError {
  const what = isHeat ? 'heat flows in' : 'forces act';
  const how = dofs ? 'by node' : 'by row, since there is no map of nodes';
  return new InputError(`The files hold no loads. Choose where ${what}, ${how}.`, {
    remedies: [{ setting: 'load', value: dofs ? (isHeat ? 'NODE,…' : 'NODE:z,…') : 'ROW,…' }],
  });
}

function noRoles(items: readonly Variable[]): InputError {
  const sized = items.map(({ name, matrix }) => ({ name: `${name} (${matrix.rows} × ${matrix.cols})` }));
  return new InputError(
    `No name here says which matrix is the stiffness, and which the mass. Found: ${listNames(sized)}.`,
    {
      remedies: [{ setting: 'map', value: 'K=NAME,M=NAME' }],
    },
  );
}

function checkedLayout({ dofs, mesh }: Layout, order: number, notes: string[]): Layout {
  if (dofs && dofs.node.length !== order) {
    throw new InputError(
      `The map of nodes has ${formatCount(dofs.node.length)} rows, but the matrices have ${formatCount(order)}. Import the files of one run together.`,
    );
  }
  if (!mesh) return { dofs };
  const known = new Set([...mesh.nodes, ...mesh.sets.flatMap(({ nodes }) => [...nodes])]);
  if (dofs?.node.some((node) => known.has(node))) return { dofs, mesh };
  notes.push(
    dofs
      ? 'The deck is not used, since it has none of the nodes of the matrices. If it includes other files, import those too.'
      : 'The deck is not used, since nothing says which node each row belongs to. Import the map too, or export the matrices by node.',
  );
  return { dofs };
}

const zeroItem = (role: string, rows: number, cols: number): Variable => ({
  name: `(no ${role})`,
  matrix: assemble(rows, cols, () => {}),
});

/** Any model. One that needs nothing of this module is left to the general import. */
export function importWithSetup(
  contents: Contents,
  choices: ImportChoices,
  found: Findings,
  general: GeneralImport,
): Model {
  const {
    load: givenLoad,
    sense,
    dampingRatio: givenRatio,
    portless,
    interface: boundary,
    inputs,
    outputs,
    ...plain
  } = choices;
  const { layout } = contents;
  if (contents.items.length === 0) {
    if (layout) throw new InputError(NO_MATRICES);
    return general.build(contents.items, choices);
  }
  const [mapItem, ratioItem] = [
    contents.items.filter(isMapItem).find(({ name }) => !Object.values(plain.map ?? {}).includes(name)),
    contents.items.find((item): item is Variable => item.name === DAMPING_RATIO && isScalar(item)),
  ];
  const matrices = contents.items.filter((item) => item !== mapItem && item !== ratioItem);
  const lacksRoles = ({ roles, complete }: Assignment): boolean =>
    !complete && !(roles.has('M') && roles.has('K'));
  const isDeclared = layout !== undefined || matrices.some((item) => isVariable(item) && item.meaning);
  const goesByMeaning = isDeclared || lacksRoles(general.guess(matrices, plain));
  const roles = goesByMeaning ? rolesByMeaning(matrices, layout, choices) : undefined;
  const items = roles?.items ?? matrices;
  const named = roles ? { ...plain, kind: roles.kind, map: { ...roles.map, ...plain.map } } : plain;
  const reading = general.guess(items, named);
  const isExport = Boolean(layout ?? roles ?? ratioItem ?? (reading.kind === 'second-order' && mapItem));
  const isAsked = [givenLoad, sense, givenRatio, boundary].some((choice) => choice !== undefined);
  const isStructure = reading.kind === 'second-order';
  const isHeat = roles?.kind === 'state-space';
  const main = reading.roles.get(isStructure ? 'K' : 'A');
  const has = (...names: string[]): boolean => names.some((role) => reading.roles.has(role));
  if (isStructure && !isExport) found.structure = { isHeat, hasLoads: has('B'), hasDamping: has('D') };
  if (layout && reading.roles.size === 0 && items.some(isVariable)) throw noRoles(items.filter(isVariable));
  const needsSetup = isExport || isAsked || (isStructure && portless === 'any');
  if (!needsSetup || !main || !isVariable(main) || reading.kind === 'time-varying') {
    if (!isAsked) return general.build(contents.items, choices);
    const model = general.build(contents.items, { ...plain, inputs: undefined, outputs: undefined });
    return selectChannels(withSetup(model, { load: givenLoad, sense, dampingRatio: givenRatio }), choices);
  }

  const order = main.matrix.rows;
  found.notes.push(...(roles?.notes ?? []));
  found.variables = summariesOf(items);
  const given = layout?.dofs ?? (mapItem && dofsOfItem(mapItem, order, isHeat, found.notes));
  const dofs = given ?? (layout && isStructure ? dofsByNodeOrder(main.matrix, layout) : undefined);
  if (dofs && !given)
    found.notes.push(
      'The rows are taken as x, y and z of the deck’s nodes in ascending order, with which the stiffness agrees.',
    );
  const attached = checkedLayout({ ...layout, dofs }, order, found.notes);
  if (isStructure || isHeat)
    found.structure = { ...attached, isHeat, hasLoads: has('B'), hasDamping: has('D') };
  if (roles && isStructure && !has('M') && items.every(isVariable)) {
    throw new InputError(
      `There is a stiffness matrix here, but no mass matrix. Import both together, from an analysis that has a mass, such as a modal one.`,
      { remedies: [{ setting: 'map', value: 'M=NAME' }] },
    );
  }
  const load = givenLoad ?? (has('B') ? undefined : boundary);
  const isPorted = has('B') || load !== undefined;
  const isUnsensed = !has('C', 'Cv', 'Ca') && !plain.collocated;
  const collocated = Boolean(plain.collocated) || (isUnsensed && has('B') && !load && !sense);
  const dampingRatio =
    givenRatio ?? (ratioItem && !plain.rayleigh ? toDense(ratioItem.matrix).data[0] : undefined);
  const isUndamped = isStructure && !has('D') && !plain.rayleigh;
  const blanks = Object.entries({
    ...(!has('B') && { B: zeroItem('B', order, 1) }),
    ...(isUnsensed && !collocated && { C: zeroItem('C', 1, order) }),
    ...(isUndamped && { D: zeroItem('D', order, order) }),
  });
  let bare: Model;
  try {
    bare = general.build([...items, ...blanks.map(([, item]) => item)], {
      ...named,
      kind: plain.kind ?? reading.kind,
      collocated,
      // Heat flows in continuous time, which needs no remark.
      map: {
        ...(isHeat && { [SAMPLE_TIME]: '' }),
        ...named.map,
        ...Object.fromEntries(blanks.map(([role, { name }]) => [role, name])),
      },
    });
  } finally {
    for (const [role] of blanks) delete found.map[role];
  }
  if (!isPorted && (!portless || sense)) throw noLoads(isHeat, dofs);
  if (isUndamped && dampingRatio === undefined && !portless)
    found.notes.push('No damping is given, so the model has none.');
  if (dampingRatio) found.notes.push(`Every elastic mode gets the damping ratio ${dampingRatio}.`);
  const placed = withAttachments(isPorted ? bare : withoutPorts(bare), { ...bare.attached, ...attached });
  const rayleigh = dampingRatio === undefined ? undefined : plain.rayleigh;
  return selectChannels(withSetup(placed, { load, sense, dampingRatio, rayleigh }), { inputs, outputs });
}
