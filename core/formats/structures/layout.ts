// One map of coordinates and one mesh from the files of a set.
import { InputError } from '../../errors.ts';
import { type Dofs, type Mesh, SCALAR } from '../../models/mesh/mesh.ts';
import { type Layout, SCALAR_SET } from './types.ts';

interface Source {
  readonly fileName: string;
  readonly layout?: Layout;
}

const jobOf = (fileName: string): string => fileName.replace(/\.[^./]*$/, '');

const calculixJobs = (files: readonly Source[]): string[] =>
  files.flatMap(({ fileName }) => (/\.sti$/i.test(fileName) ? [jobOf(fileName)] : []));

/** Leaves out the logs and results that CalculiX writes beside its matrices. */
export function withoutByProducts<File extends Source>(files: readonly File[]): File[] {
  const jobs = calculixJobs(files);
  const isByProduct = ({ fileName }: Source): boolean =>
    /(^|\/)spooles\.out$|\.(sta|cvg|frd|12d|eig|geo)$/i.test(fileName) ||
    (/\.dat$/i.test(fileName) && jobs.includes(jobOf(fileName)));
  return files.filter((file) => jobs.length === 0 || !isByProduct(file));
}

const isSame = (a: Int32Array, b: Int32Array): boolean =>
  a.length === b.length && a.every((value, k) => value === b[k]);

function oneMap(files: readonly Source[]): Dofs | undefined {
  const [first, ...others] = files.filter(({ layout }) => layout?.dofs);
  const dofs = first?.layout?.dofs;
  const rival = others.find(
    ({ layout }) =>
      !isSame(layout!.dofs!.node, dofs!.node) || !isSame(layout!.dofs!.direction, dofs!.direction),
  );
  if (rival) {
    throw new InputError(
      `${first.fileName} and ${rival.fileName} map the rows to different nodes. Import the files of one model.`,
    );
  }
  return dofs;
}

/** Undefined if one number stands for two nodes, as it does in a deck of several parts. */
function merged(meshes: readonly Mesh[]): Mesh | undefined {
  const known = new Map<number, number>();
  const all: number[] = [];
  for (const { nodes, positions } of meshes) {
    for (let k = 0; k < nodes.length; k++) {
      const [at, own] = [known.get(nodes[k]), positions.subarray(3 * k, 3 * k + 3)];
      if (at !== undefined && own.some((value, axis) => value !== all[at + axis])) return undefined;
      if (at === undefined) known.set(nodes[k], all.push(...own) - 3);
    }
  }
  const sets = new Map(meshes.flatMap((mesh) => mesh.sets).map((set) => [set.name.toUpperCase(), set]));
  return {
    nodes: Int32Array.from(known.keys()),
    positions: Float64Array.from(all),
    sets: [...sets.values()],
  };
}

/** Undefined unless a finite-element program wrote some of the files. `labelled` is the map that its matrices bring. */
export function joinLayouts(
  files: readonly Source[],
  labelled: Layout | undefined,
  notes: string[],
): Layout | undefined {
  if (!labelled && !files.some(({ layout }) => layout)) return undefined;
  const decks = files.filter(({ layout }) => layout?.mesh?.nodes.length || layout?.mesh?.sets.length);
  // A folder may hold the decks of other jobs too.
  const own = decks.filter(({ fileName }) => calculixJobs(files).includes(jobOf(fileName)));
  const used = own.some(({ layout }) => layout!.mesh!.nodes.length > 0) ? own : decks;
  const mesh = used.length > 0 ? merged(used.map(({ layout }) => layout!.mesh!)) : undefined;
  if (used.length > 0 && !mesh) {
    const names = used.map(({ fileName }) => fileName).join(', ');
    notes.push(
      `The nodes and sets of ${names} are not used, since one number stands for several nodes. Write one deck, without parts and assemblies.`,
    );
  }
  const dofs = labelled?.dofs ?? oneMap(files);
  const scalars = new Set(mesh?.sets.find(({ name }) => name === SCALAR_SET)?.nodes);
  const direction = dofs?.direction.map((each, row) => (scalars.has(dofs.node[row]) ? SCALAR : each));
  return { dofs: dofs && { ...dofs, direction: direction! }, mesh, equations: labelled?.equations };
}
