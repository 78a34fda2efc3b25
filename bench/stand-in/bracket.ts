// An aluminium bracket in quadratic tetrahedra, meshed by Gmsh and assembled by CalculiX. Its files are kept in out/.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { importModel } from '../../native-worker/files/import.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { matrixFiles, noCalculix, runCalculix } from '../../test/support/calculix.ts';
import { noSamples, samplePath } from '../../test/support/samples.ts';
import { saveStructure } from './figures.ts';

/** In mm. It is clamped along its top face, loaded at one far corner and watched at the opposite one. */
const PLACES = { top: 90, load: [120, 60, 8], sensor: [120, 0, 0] };
const DAMPING = { alpha: 10, beta: 2e-6 };

export const MODES = 20;

export const bracketLacks = (): string | undefined =>
  noSamples ? 'RITZ_SAMPLES' : noCalculix ? 'CalculiX' : spawnSync('gmsh', ['--version']).error && 'Gmsh';

function deck(clamped: readonly number[], step: string): string {
  return `*INCLUDE, INPUT=mesh.inp
*NSET, NSET=FIX
${clamped.join(',\n')}
*BOUNDARY
FIX, 1, 3
*MATERIAL, NAME=AL
*ELASTIC
70000, 0.33
*DENSITY
2.7e-9
*SOLID SECTION, ELSET=EALL, MATERIAL=AL
*STEP
${step}
*END STEP
`;
}

/** The folder holds the job `matrices`, `bracket.mat`, and `modes.inp`, with which CalculiX finds the lowest modes. */
export async function bracketFolder(elementSize: number): Promise<string> {
  const folder = join(ROOT, 'out', `bracket-${elementSize}mm`);
  const inside = (name: string): string => join(folder, name);
  if (existsSync(inside('bracket.mat'))) return folder;
  mkdirSync(folder, { recursive: true });
  const meshing = ['-3', '-clmax', String(elementSize), '-format', 'inp', '-o', inside('mesh.inp')];
  execFileSync('gmsh', [...meshing, samplePath('exports/calculix/bracket.geo')], { stdio: 'ignore' });
  const [, listed] = /^\*NODE\n([^*]*)/m.exec(readFileSync(inside('mesh.inp'), 'latin1'))!;
  const nodes = listed
    .trim()
    .split('\n')
    .map((line) => line.split(',').map(Number));
  const isAt = (found: number, wanted: number): boolean => Math.abs(found - wanted) < 1e-6;
  const clamped = nodes.filter(([, , , z]) => isAt(z, PLACES.top)).map(([node]) => node);
  const [load, sense] = [PLACES.load, PLACES.sensor].map((place) => {
    const [node] = nodes.find(([, ...own]) => own.every((value, axis) => isAt(value, place[axis])))!;
    return [String(node)];
  });
  writeFileSync(inside('modes.inp'), deck(clamped, `*FREQUENCY\n${MODES}`));
  runCalculix(inside('matrices'), deck(clamped, '*FREQUENCY, SOLVER=MATRIXSTORAGE'));
  const { model } = await importModel(matrixFiles(inside('matrices')), { load, sense, rayleigh: DAMPING });
  saveStructure(inside('bracket.mat'), model);
  return folder;
}
