// The libraries for Windows and macOS: the real pins' names on tiny packages, fetched by a mock client.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { librariesIn } from '../../native-worker/native/platform.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { type CondaPins, pinsOf, sha256 } from '../../scripts/packaging/pins.ts';
import { addLibraries, checkLoading } from '../../scripts/packaging/runtime.ts';

const SUITESPARSE = {
  suitesparseconfig: 7,
  amd: 3,
  camd: 3,
  colamd: 3,
  ccolamd: 3,
  btf: 2,
  cholmod: 5,
  klu: 2,
  umfpack: 6,
};
const suiteSparse = (files: (stem: string, version: number) => string[]) =>
  Object.fromEntries(
    Object.entries(SUITESPARSE).map(([stem, version]) => [`lib${stem}`, files(stem, version)]),
  );

/** The libraries of each package, as its recipe names them. `a>b` is a link. */
const CONTENTS = {
  win32: {
    ...suiteSparse((stem) => [`${stem}.dll`]),
    libopenblas: ['openblas.dll'],
    libblas: ['libblas.dll'],
    liblapack: ['liblapack.dll'],
    vc14_runtime: ['vcruntime140.dll', 'vcruntime140_1.dll', 'msvcp140.dll'],
    vcomp14: ['vcomp140.dll'],
    ucrt: ['ucrtbase.dll', 'api-ms-win-crt-math-l1-1-0.dll'],
    metis: ['gpmetis.exe'],
  },
  darwin: {
    ...suiteSparse((stem, n) => [
      `lib${stem}.${n}.1.0.dylib`,
      `lib${stem}.${n}.dylib>lib${stem}.${n}.1.0.dylib`,
    ]),
    libopenblas: ['libopenblas.0.dylib'],
    libblas: ['libblas.3.dylib>/build/lib/libopenblas.0.dylib'],
    liblapack: ['liblapack.3.dylib>libopenblas.0.dylib'],
    libgfortran5: ['libgfortran.5.dylib'],
    'llvm-openmp': ['libomp.dylib', 'libomp.a', 'libunused.dylib>libabsent.dylib'],
  },
};

let top: string;
const at = (...path: string[]) => join(top, ...path);

beforeEach(() => {
  top = fs.mkdtempSync(join(tmpdir(), 'ritz conda-'));
  for (const name of ['bin', 'channel', 'scratch', 'runtime/licences'])
    fs.mkdirSync(at(name), { recursive: true });
  fs.symlinkSync(join(ROOT, 'test/support/mock-micromamba.sh'), at('bin/micromamba'));
  vi.stubEnv('PATH', at('bin') + delimiter + process.env.PATH);
  vi.stubEnv('MOCK_CHANNEL', at('channel'));
});

afterEach(() => {
  vi.unstubAllEnvs();
  fs.rmSync(top, { recursive: true });
});

function write(path: string, text: string) {
  const [name, target] = path.split('>');
  fs.mkdirSync(dirname(name), { recursive: true });
  if (target) fs.symlinkSync(target, name);
  else fs.writeFileSync(name, text);
}

const archiveOf = ({ name, version, build }) => at('channel', `${name}-${version}-${build}.conda`);

/** Fills the channel, and returns the target's pins with the hashes of those packages. */
function publish(platform: 'win32' | 'darwin', arch: string, changes = {}): CondaPins {
  const pins = pinsOf({ platform, arch }).libraries as CondaPins;
  const packages = pins.packages.map((pin) => {
    const tree = at('trees', pin.name);
    write(join(tree, 'info/licenses/Doc/License.txt'), `The terms of ${pin.name}.`);
    for (const file of { ...CONTENTS[platform], ...changes }[pin.name] ?? [])
      write(join(tree, platform === 'win32' ? 'Library/bin' : 'lib', file), pin.name);
    execFileSync('tar', ['-cf', archiveOf(pin), '-C', tree, '.']);
    return { ...pin, sha256: sha256(fs.readFileSync(archiveOf(pin))) };
  });
  return { ...pins, packages };
}

const add = (pins: CondaPins, platform: NodeJS.Platform) =>
  addLibraries(pins, platform, at('runtime'), at('scratch'));
const read = (path: string) => fs.readFileSync(at(path), 'utf8');
const loadOrder = (platform: NodeJS.Platform) =>
  librariesIn(at('runtime/lib'), platform).map(([, path]) => basename(path));

test('Windows gets its DLLs, each after those that it needs, and their licences', () => {
  add(publish('win32', 'x64'), 'win32');
  const expected = [
    ...['vcruntime140', 'vcruntime140_1', 'msvcp140', 'vcomp140', 'openblas', 'libblas', 'liblapack'],
    ...Object.keys(SUITESPARSE),
  ].map((name) => `${name}.dll`);
  expect(loadOrder('win32')).toEqual(expected);
  expect(fs.readdirSync(at('runtime/lib')).sort()).toEqual(expected.sort());
  expect(read('channel.log')).toMatch(
    /--download-only .*--platform win-64 .* libopenblas=[\d.]+=pthreads_\w+ /,
  );
  const notices = read('runtime/licences/libraries.txt');
  expect(notices).toMatch(/libumfpack .*\(GPL-2.0-or-later\) =====\s+The terms of libumfpack/);
  expect(notices).not.toContain('ucrt');
});

test.for([
  ['arm64', 'osx-arm64'],
  ['x64', 'osx-64'],
])('macOS on %s gets one OpenBLAS under all its names, and no broken link', ([arch, subdir]) => {
  add(publish('darwin', arch), 'darwin');
  expect(read('channel.log')).toContain(`--platform ${subdir} `);
  expect(loadOrder('darwin').slice(-2)).toEqual(['libklu.2.dylib', 'libumfpack.6.dylib']);
  for (const name of ['libblas.3.dylib', 'liblapack.3.dylib'])
    expect(fs.readlinkSync(at('runtime/lib', name))).toBe('libopenblas.0.dylib');
  expect(fs.readdirSync(at('runtime/lib')).filter((name) => /omp|unused/.test(name))).toEqual([
    'libomp.dylib',
  ]);
});

test('an archive with another hash is not opened', () => {
  const pins = publish('win32', 'x64');
  fs.appendFileSync(archiveOf(pins.packages[0]), '\0');
  expect(() => add(pins, 'win32')).toThrow(`${pins.packages[0].name} is not the pinned package`);
  expect(read('channel.log')).not.toContain('package extract');
});

test('a library that is missing is named, also behind a link', () => {
  const pins = publish('darwin', 'arm64', { libopenblas: [], libklu: ['libklu.dylib'] });
  expect(() => add(pins, 'darwin')).toThrow('lack these libraries: openblas, blas, lapack, klu.');
});

test('the packages that were fetched must be exactly those that are pinned', () => {
  const pins = publish('win32', 'x64');
  const [first, ...rest] = pins.packages;
  expect(() => add({ ...pins, packages: rest }, 'win32')).toThrow(
    `not pinned: ${basename(archiveOf(first))}.`,
  );
  fs.rmSync(at('runtime/lib'), { recursive: true });
  const packages = [{ ...first, build: 'other' }, ...rest];
  expect(() => add({ ...pins, packages }, 'win32')).toThrow(/did not download .*-other\.conda/);
});

test('a build without the client says what it needs', () => {
  vi.stubEnv('PATH', at('scratch'));
  const pins = pinsOf({ platform: 'win32', arch: 'x64' }).libraries as CondaPins;
  expect(() => add(pins, 'win32')).toThrow(/has no micromamba.*on the PATH/);
});

test.runIf(process.platform === 'linux')(
  "a library that does not load stops the build, in the loader's words",
  () => {
    write(at('runtime/lib/libquadmath.so.0'), 'Not a library.');
    expect(() => checkLoading(at('runtime'))).toThrow(/do not load\.\n.*libquadmath\.so\.0: Failed to load/);
  },
);
