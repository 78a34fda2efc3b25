// One compute process, as its parent sees it.
import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { constants, getPriority, setPriority } from 'node:os';
import { messageOf } from '../core/errors.ts';
import { bundled, distFile, nodeFileName } from './paths.ts';
import {
  outOfMemory,
  type Reply,
  REPLY_PIPE,
  type Request,
  REQUEST_PIPE,
  tellsOfNoMemory,
} from './protocol.ts';
import { messageReader, writeMessage } from './wire.ts';

/** The compute process ended while it had a job. The message says all that is known; a stack would add nothing. */
export class ComputeCrash extends Error {
  override readonly name: string = 'ComputeCrash';
}

export interface ProcessOptions {
  /** A stock Node: Electron's own cannot allocate several gigabytes at once. `RITZ_NODE` goes before it. */
  readonly node?: string;
  readonly threads?: number;
  /** Runs it at a lower priority, so that a window stays quick while it uses every core. */
  readonly background?: boolean;
}

/** Enough to hold V8's account of a fatal error, stack included. */
const KEPT_ERROR_OUTPUT = 8192;

/** Windows has only a few classes, and takes anything under 10 for normal. */
const BACKGROUND_NICENESS = process.platform === 'win32' ? constants.priority.PRIORITY_BELOW_NORMAL : 5;

/** A child inherits the priority of the thread that starts it, which Chromium raises where it may. */
function lowerPriority(pid: number): void {
  try {
    setPriority(pid, Math.max(getPriority(), BACKGROUND_NICENESS));
  } catch {
    // It has ended already, or the system forbids this. It works as well without.
  }
}

function explainEnd(code: number | null, signal: string | null, errorOutput: string): Error {
  if (tellsOfNoMemory(errorOutput)) return outOfMemory();
  if (signal === 'SIGKILL') {
    return new ComputeCrash('The compute process was killed, most likely because memory ran out.');
  }
  const lines = errorOutput.trim().split('\n');
  const lastWords = lines.find((line) => /^\w*Error\b/.test(line)) ?? lines.at(-1);
  const cause = signal ?? `exit code ${code}`;
  return new ComputeCrash(`The compute process crashed (${cause})${lastWords ? `: ${lastWords}` : '.'}`);
}

export class ProcessLink {
  /** Hears each reply, and after the last one why the process ended. */
  listener?: (reply: Reply | Error) => void;
  readonly ended: Promise<void>;
  private readonly child: ChildProcess;
  private readonly pipes: (Socket | null)[];
  private failure?: Error;
  private stopping = false;

  constructor({ node, threads, background }: ProcessOptions) {
    const program =
      process.env.RITZ_NODE || node || bundled(nodeFileName(process.platform)) || process.execPath;
    this.child = spawn(program, [distFile('compute-process.js'), String(threads ?? '')], {
      stdio: ['pipe', 'ignore', 'pipe', 'pipe', 'pipe'],
      // It opens no connection, and reading extra certificates can double the time that Node takes to start.
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1', NODE_EXTRA_CA_CERTS: undefined },
      windowsHide: true,
    });
    if (background && this.child.pid) lowerPriority(this.child.pid);
    this.pipes = this.child.stdio as (Socket | null)[];
    // A pipe breaks when the process ends, and the end is what is reported.
    for (const pipe of this.pipes) pipe?.on('error', () => undefined);
    this.readReplies();
    let errorOutput = '';
    this.child.stderr?.on('data', (data) => (errorOutput = (errorOutput + data).slice(-KEPT_ERROR_OUTPUT)));
    this.child.on('error', (error) => {
      this.kill(
        new ComputeCrash(`The compute process could not be started with ${program}: ${error.message}`),
      );
    });
    this.child.on('exit', () => (this.stopping = true));
    this.ended = new Promise((resolve) => {
      this.child.on('close', (code, signal) => {
        this.listener?.(this.failure ?? explainEnd(code, signal, errorOutput));
        resolve();
      });
    });
  }

  get usable(): boolean {
    return !this.stopping;
  }

  send(request: Request): Promise<void> {
    return writeMessage(this.pipes[REQUEST_PIPE]!, request);
  }

  cancel(job: number): void {
    this.child.stdin?.write(`${job}\n`);
  }

  kill(reason?: Error): void {
    this.failure ??= reason;
    this.stopping = true;
    this.keepParentAlive(true);
    this.child.kill('SIGKILL');
  }

  keepParentAlive(busy: boolean): void {
    for (const handle of [this.child, ...this.pipes]) handle?.[busy ? 'ref' : 'unref']();
  }

  private readReplies(): void {
    const pipe = this.pipes[REPLY_PIPE];
    const read = messageReader<Reply>((reply) => this.listener?.(reply));
    pipe?.on('data', (data: Buffer) => {
      try {
        read(data);
      } catch (error) {
        pipe.destroy();
        this.kill(tellsOfNoMemory(messageOf(error)) ? outOfMemory() : (error as Error));
      }
    });
  }
}
