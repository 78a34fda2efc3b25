import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ensureXvfb } from '../../scripts/electron/system.ts';

/** A screen of its own for one app, so that tests never share a focus. Off Linux the desktop is used. */
export async function startDisplay(): Promise<{ env: Record<string, string>; stop(): void }> {
  if (process.platform !== 'linux') return { env: {}, stop() {} };
  const unpacked = ensureXvfb();
  const keyboards = unpacked.XKB_CONFIG_ROOT ? ['-xkbdir', unpacked.XKB_CONFIG_ROOT] : [];
  const flags = [
    '-displayfd',
    '1',
    '-screen',
    '0',
    '2560x1600x24',
    '-nolisten',
    'tcp',
    '-noreset',
    ...keyboards,
  ];
  const server = spawn('Xvfb', flags, { env: { ...process.env, ...unpacked } });
  const stop = () => {
    process.off('exit', stop);
    server.kill();
  };
  process.on('exit', stop);

  let log = '';
  server.stderr.on('data', (text) => (log += text));
  const [number] = await Promise.race([once(server.stdout, 'data'), once(server, 'close').then(() => [])]);
  if (!number) throw new Error(`Xvfb did not start.\n${log}`);
  return { env: { DISPLAY: `:${String(number).trim()}`, XDG_SESSION_TYPE: 'x11' }, stop };
}
