// The packaged app: as it lies in release/, or installed in the root that `npm run test:clean-root` has made.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../../native-worker/paths.ts';
import { ensureLibraries, isRoot } from '../../scripts/electron/system.ts';

const LAYOUTS = {
  linux: ['linux-unpacked', 'ritz-app', 'resources/app'],
  win32: ['win-unpacked', 'Ritz.exe', 'resources/app'],
  darwin: [
    `${process.arch === 'arm64' ? 'mac-arm64' : 'mac'}/Ritz.app/Contents`,
    'MacOS/Ritz',
    'Resources/app',
  ],
};

function unpacked(display: Record<string, string>) {
  const [top, program, app] = LAYOUTS[process.platform];
  const [executable, runtime] = [program, `${app}/runtime`].map((path) => join(ROOT, 'release', top, path));
  const home = mkdtempSync(join(tmpdir(), 'ritz-installed-'));
  const inherited = Object.entries(process.env).filter(([name]) => !/^(RITZ|ELECTRON|XDG)_/.test(name));
  const own = {
    HOME: home,
    RITZ_CACHE: join(home, '.cache', 'ritz'),
    RITZ_USER_DATA: join(home, 'user-data'),
  };
  return {
    executable,
    runtime,
    home,
    onHost: (name: string) => join(home, name),
    window: [executable, ...(isRoot() ? ['--no-sandbox'] : [])],
    command:
      process.platform === 'win32'
        ? ['cmd', '/c', join(runtime, 'bin', 'ritz.cmd')]
        : [join(runtime, 'bin', 'ritz')],
    env: { ...Object.fromEntries(inherited), ...ensureLibraries(executable), ...display, ...own },
    remove: () => rmSync(home, { recursive: true, force: true, maxRetries: 5 }),
  };
}

function inRoot({ root, home, enter }, display: Record<string, string>) {
  // Some build machines must tell OpenBLAS their processor.
  const kept = Object.entries(process.env).filter(([name]) => name.startsWith('OPENBLAS_'));
  return {
    executable: join(root, 'opt/Ritz/ritz-app'),
    runtime: join(root, 'opt/Ritz/resources/app/runtime'),
    home,
    onHost: (name: string) => join(root, home, name),
    window: [...enter, 'ritz-app'],
    command: [...enter, 'ritz'],
    env: { ...Object.fromEntries(kept), ...display, HOME: home, PATH: '/usr/bin:/usr/sbin' },
    remove() {},
  };
}

export const installation = (display: Record<string, string>) =>
  process.env.RITZ_TEST_ROOT ? inRoot(JSON.parse(process.env.RITZ_TEST_ROOT), display) : unpacked(display);
