import { copyFileSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runTool } from '../../native-worker/system-packages.ts';
import { PLAYWRIGHT, runNode } from '../child.ts';
import { isRoot } from '../electron/system.ts';
import { TRIAL_DEB } from '../packaging/trial-deb.ts';

const USER = 'engineer';

/** The mounts live in a name space of their own and end with the command, so the root is always safe to delete. */
function enter(root: string, user: string): string[] {
  const script =
    'mount -t proc proc "$1/proc" && mount --rbind /dev "$1/dev" && exec chroot --userspec="$0" "$@"';
  return ['unshare', '--mount', '--propagation=private', 'sh', '-c', script, `${user}:${user}`, root];
}

function install(deb: string, root: string): void {
  const [program, ...args] = enter(root, 'root');
  const inside = (...command: string[]): string => runTool(program, [...args, ...command]);
  console.error('Making a minimal Debian 12…');
  runTool('debootstrap', ['--variant=minbase', 'bookworm', root]);
  writeFileSync(join(root, 'usr/sbin/policy-rc.d'), '#!/bin/sh\nexit 101\n', { mode: 0o755 });
  console.error(`Installing ${deb}…`);
  copyFileSync(deb, join(root, 'ritz.deb'));
  inside(
    'apt-get',
    'install',
    '--yes',
    '--no-install-recommends',
    '-o',
    'DPkg::Options::=--force-unsafe-io',
    '/ritz.deb',
  );
  inside('useradd', '--create-home', USER);
  const packages = inside('dpkg-query', '--show', '--showformat=${Package}\n').split('\n');
  const helpers = packages.filter((name) =>
    /blas|lapack|suitesparse|gfortran|^(python3|nodejs|gcc|g\+\+|make)$/.test(name),
  );
  if (helpers.length > 0) throw new Error(`The root is not clean: it has ${helpers.join(', ')}.`);
}

/** `npm run test:clean-root [-- FILE.deb]`: the smoke test, as an ordinary user of a new Debian with only that package. */
export async function main([deb = TRIAL_DEB]: readonly string[]): Promise<number> {
  if (!isRoot()) throw new Error('Making a Debian root needs root, and the package debootstrap.');
  if (!existsSync(deb)) throw new Error(`There is no ${deb}. Build it with npm run dist, or name another.`);
  const folder = mkdtempSync(join(tmpdir(), 'ritz-root-'));
  const root = join(folder, 'root');
  try {
    install(deb, root);
    const RITZ_TEST_ROOT = JSON.stringify({ root, home: `/home/${USER}`, enter: enter(root, USER) });
    const config = ['test', '--config', 'test/installed/playwright.config.ts', 'smoke'];
    return await runNode(PLAYWRIGHT, config, { env: { ...process.env, RITZ_TEST_ROOT } });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
