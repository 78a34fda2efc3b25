// The library inside an FMU, for each system. An installer brings them, and a clone builds them on first use.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../core/errors.ts';
import type { ExportRequest, FmuPlatform } from '../../core/formats/types.ts';
import { FMU_PLATFORMS, MODEL_IDENTIFIER } from '../../core/formats/writers/fmu.ts';
import { bundled, ROOT } from '../paths.ts';
import { provision } from '../provision.ts';

/** The installer's folder of them, which holds a file for each platform. */
export const FMU_FOLDER = 'fmu';

const SOURCE = join(ROOT, 'native-worker', 'fmu', `${MODEL_IDENTIFIER}.c`);

const libraryName = (platform: FmuPlatform): string =>
  `${MODEL_IDENTIFIER}.${FMU_PLATFORMS[platform].extension}`;

/** Without contraction, every system rounds alike. */
const FLAGS = [
  '-std=c99',
  '-O2',
  '-ffreestanding',
  '-ffp-contract=off',
  '-fno-stack-protector',
  '-fvisibility=hidden',
];

function run(program: string, ...args: string[]): string {
  const { error, status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8', windowsHide: true });
  if (error) throw new Error(`${program} is not installed`);
  if (status !== 0) throw new Error(`${program} failed: ${stderr.trim().split('\n')[0]}`);
  return stdout.trim();
}

/** All that the linker must know of macOS's C library. A compiler may call the last three by itself. */
const LIBSYSTEM = `--- !tapi-tbd
tbd-version: 4
targets: [ x86_64-macos, arm64-macos ]
install-name: /usr/lib/libSystem.B.dylib
exports:
  - targets: [ x86_64-macos, arm64-macos ]
    symbols: [ _calloc, _free, _fopen, _fread, _fclose, dyld_stub_binder, _memcpy, _memset, _bzero ]
...
`;

const MAC_ARCHITECTURES = ['x86_64', 'arm64'];
const OLDEST_MACOS = '11.0';

/** With LLVM's tools alone, which need no SDK. */
function crossBuildForMac(target: string, scratch: string): void {
  const tool = (name: string): string => run('clang', `-print-prog-name=${name}`);
  const stub = join(scratch, 'libSystem.tbd');
  writeFileSync(stub, LIBSYSTEM);
  const slices = MAC_ARCHITECTURES.map((arch) => {
    const [object, slice] = [join(scratch, `${arch}.o`), join(scratch, `${arch}.dylib`)];
    run('clang', `--target=${arch}-apple-macos${OLDEST_MACOS}`, ...FLAGS, '-c', SOURCE, '-o', object);
    const system = ['-arch', arch, '-platform_version', 'macos', OLDEST_MACOS, OLDEST_MACOS];
    run(
      tool('ld64.lld'),
      '-dylib',
      ...system,
      '-install_name',
      libraryName('darwin64'),
      object,
      stub,
      '-o',
      slice,
    );
    return slice;
  });
  run(tool('llvm-lipo'), '-create', ...slices, '-output', target);
}

const BUILDS: Readonly<Record<FmuPlatform, (target: string, scratch: string) => unknown>> = {
  linux64: (target) =>
    process.platform === 'linux' && process.arch === 'x64'
      ? run('cc', ...FLAGS, '-fPIC', '-shared', '-s', SOURCE, '-o', target)
      : run(
          'clang',
          '--target=x86_64-linux-gnu',
          '-fuse-ld=lld',
          '-nostdlib',
          ...FLAGS,
          '-fPIC',
          '-shared',
          SOURCE,
          '-o',
          target,
        ),
  win64: (target) => run('x86_64-w64-mingw32-gcc', ...FLAGS, '-shared', '-s', SOURCE, '-o', target),
  darwin64: (target, scratch) =>
    process.platform === 'darwin'
      ? run(
          'cc',
          ...MAC_ARCHITECTURES.flatMap((arch) => ['-arch', arch]),
          `-mmacosx-version-min=${OLDEST_MACOS}`,
          ...FLAGS,
          '-dynamiclib',
          SOURCE,
          '-o',
          target,
        )
      : crossBuildForMac(target, scratch),
};

function libraryPath(platform: FmuPlatform): string {
  const name = libraryName(platform);
  const ready = process.env.RITZ_FMU_LIBRARIES || bundled(FMU_FOLDER);
  if (ready && !existsSync(join(ready, name))) throw new Error(`${name} is not in ${ready}`);
  if (ready) return join(ready, name);
  const stamp = createHash('sha256')
    .update(readFileSync(SOURCE))
    .update(FLAGS.join())
    .digest('hex')
    .slice(0, 16);
  const build = (folder: string, scratch: string): void => void BUILDS[platform](join(folder, name), scratch);
  return join(provision(`fmu-${platform}-${stamp}`, build), name);
}

interface FmuLibraries extends Required<Pick<ExportRequest, 'libraries'>> {
  /** A sentence for each platform that has none, with the cause. */
  readonly missing: readonly string[];
}

export function fmuLibraries(): FmuLibraries {
  const libraries: Partial<Record<FmuPlatform, Uint8Array>> = {};
  const missing = (Object.keys(FMU_PLATFORMS) as FmuPlatform[]).flatMap((platform) => {
    try {
      libraries[platform] = readFileSync(libraryPath(platform));
      return [];
    } catch (error) {
      return `The FMU will not run on ${FMU_PLATFORMS[platform].title}, since its library for that system is missing: ${messageOf(error)}.`;
    }
  });
  return { libraries, missing };
}

/** Puts those that can be had into a folder, as an installer holds them. Returns what is missing. */
export function gatherFmuLibraries(folder: string): readonly string[] {
  const { libraries, missing } = fmuLibraries();
  mkdirSync(folder, { recursive: true });
  for (const [platform, bytes] of Object.entries(libraries))
    writeFileSync(join(folder, libraryName(platform as FmuPlatform)), bytes);
  return missing;
}
