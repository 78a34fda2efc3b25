// A real Slurm of one node, from Debian's slurm-wlm and munge. It listens on loopback and lives in a temporary folder.
import { type ChildProcess, execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { eventually } from './ritz.ts';

/** slurmd starts jobs as their owners, which takes root. */
export const CAN_START_SLURM =
  process.getuid?.() === 0 &&
  ['slurmctld', 'slurmd', 'munged'].every((name) => existsSync(`/usr/sbin/${name}`));

async function freePorts() {
  const servers = [createServer(), createServer()];
  await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

const configuration = (folder: string, [controller, node]: number[]) => `
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${controller}
SlurmdPort=${node}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MessageTimeout=60
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES
PartitionName=short Nodes=localhost
`;

/** The addresses that listen on a port, as the kernel writes them. */
function listeners(port: number) {
  const rows = ['/proc/net/tcp', '/proc/net/tcp6']
    .filter(existsSync)
    .flatMap((table) => readFileSync(table, 'utf8').trim().split('\n').slice(1))
    .map((row) => row.trim().split(/[\s:]+/));
  return rows.filter((row) => parseInt(row[2], 16) === port && row[5] === '0A').map((row) => row[1]);
}

export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), 'ritz-slurm-'));
  const ports = await freePorts();
  const env = { SLURM_CONF: join(folder, 'slurm.conf') };
  const options = { env: { ...process.env, ...env }, encoding: 'utf8' } as const;
  const run = (program: string, ...args: string[]) =>
    execFileSync(program, args, { ...options, stdio: 'pipe' }).trim();
  const daemons: ChildProcess[] = [];
  let log = '';

  /** Slurm binds to the address of the host's name, so each daemon gets a name space in which that is localhost. */
  function startDaemon(name: string, ...args: string[]) {
    const named = [
      '--uts',
      'sh',
      '-c',
      'hostname localhost && exec "$@"',
      'sh',
      `/usr/sbin/${name}`,
      ...args,
    ];
    const daemon = spawn('unshare', named, { env: options.env, stdio: ['ignore', 'ignore', 'pipe'] });
    daemon.stderr.on('data', (text) => (log += text));
    daemons.unshift(daemon);
  }

  const idle = () => eventually(() => expect(run('squeue', '--noheader')).toBe(''));

  async function stop() {
    try {
      if (daemons.every(({ exitCode }) => exitCode === null)) {
        spawnSync('scancel', ['--user=root'], options);
        await idle();
      }
    } finally {
      for (const daemon of daemons) {
        if (daemon.exitCode === null && daemon.kill('SIGKILL')) await once(daemon, 'exit');
      }
      rmSync(folder, { recursive: true, force: true });
    }
  }

  try {
    chmodSync(folder, 0o755);
    for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
    writeFileSync(env.SLURM_CONF, configuration(folder, ports));
    // The plug-in for version 2 would ask systemd for a scope. Nothing here uses control groups.
    writeFileSync(join(folder, 'cgroup.conf'), 'CgroupPlugin=cgroup/v1\n');
    writeFileSync(join(folder, 'munge.key-file'), randomBytes(128), { mode: 0o600 });
    const files = ['socket', 'key-file', 'pid-file', 'seed-file'].map(
      (name) => `--${name}=${folder}/munge.${name}`,
    );
    startDaemon('munged', '--foreground', ...files);
    await eventually(() => expect(existsSync(join(folder, 'munge.socket'))).toBe(true));
    startDaemon('slurmctld', '-D');
    await eventually(() => expect(listeners(ports[0])).not.toEqual([]));
    startDaemon('slurmd', '-D');
    await eventually(() => expect(run('sinfo', '--noheader', '--format=%T')).toBe('idle'));
    expect(ports.flatMap(listeners), 'only 127.0.0.1 listens').toEqual(['0100007F', '0100007F']);
  } catch (error) {
    await stop().catch(() => {});
    throw new Error(`Slurm did not start.\n${log}`, { cause: error });
  }
  return { env, run, idle, stop };
}
