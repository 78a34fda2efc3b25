import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { ROOT } from '../../native-worker/paths.ts';
import { ELECTRON } from '../packaging/pins.ts';

const PACKAGE = join(ROOT, 'node_modules', 'electron');
const RELEASES = 'https://github.com/electron/electron/releases/download/';
const ANSWER_TIMEOUT_MS = 8000;

export const OFFICIAL_VERSION: string = ELECTRON.version;

/** The installer waits for minutes behind a firewall that drops packets, so ask first. Any answer will do. */
async function checkReachable(): Promise<void> {
  const { ELECTRON_MIRROR, npm_config_electron_mirror, ELECTRON_GET_USE_PROXY } = process.env;
  if (ELECTRON_GET_USE_PROXY) return;
  const url = new URL(npm_config_electron_mirror ?? ELECTRON_MIRROR ?? RELEASES);
  await fetch(url, { method: 'HEAD', signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS) }).catch(() => {
    throw new Error(`${url.host} cannot be reached`);
  });
}

/** Runs the `electron` package's own installer for the pinned version. It checks the download's hash and unpacks it beside itself. */
export async function installOfficial(folder: string): Promise<void> {
  await checkReachable();
  console.error(`Downloading Electron ${OFFICIAL_VERSION}. This happens once…`);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ version: ELECTRON.version }));
  writeFileSync(join(folder, 'checksums.json'), JSON.stringify(ELECTRON.checksums));
  copyFileSync(join(PACKAGE, 'install.js'), join(folder, 'install.js'));
  const NODE_PATH = [PACKAGE, ROOT].map((parent) => join(parent, 'node_modules')).join(delimiter);
  const { status, stderr } = spawnSync(process.execPath, [join(folder, 'install.js')], {
    env: { ...process.env, NODE_PATH, ELECTRON_SKIP_BINARY_DOWNLOAD: undefined },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stderr.trim().split('\n')[0]);
}

export function officialExecutable(folder: string): string {
  return join(folder, 'dist', readFileSync(join(folder, 'path.txt'), 'utf8'));
}
