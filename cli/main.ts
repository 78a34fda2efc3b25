// The `ritz` command.
import { Cancelled } from '../core/errors.ts';
import { startCompute } from '../native-worker/compute.ts';
import { ComputeCrash } from '../native-worker/process-link.ts';
import { type Context, EXIT, exitCodeOf } from './command.ts';
import { messageWithFlags } from './messages.ts';
import { print, printJson, Status } from './terminal.ts';

const ALWAYS_COMPUTE = [
  'info',
  'analyze',
  'response',
  'modes',
  'convert',
  'reduce',
  'compare',
  'task',
  'doctor',
];

const status = new Status();
const interruption = new AbortController();
const context: Context = {
  compute: startCompute({ onNotice: (text) => status.say(`ritz: ${text}`) }),
  signal: interruption.signal,
  say: (text) => status.say(`ritz: ${text}`),
  follow: (title) => ({ signal: interruption.signal, onEvent: status.follow(title) }),
};

/** A cancel takes two seconds at most, so a second signal, which npm sends on its own, need not end us sooner. */
function interrupt(): void {
  if (!interruption.signal.aborted) context.say('Cancelling.');
  interruption.abort();
}

async function main(words: readonly string[]): Promise<number> {
  // The compute process and the commands each take a fifth of a second to load, so they load side by side.
  if (ALWAYS_COMPUTE.includes(words[0])) context.compute.prepare();
  const { interpret } = await import('./interpret.ts');
  const request = interpret(words);
  if ('text' in request) {
    print(request.text);
    return EXIT.done;
  }
  const { command, args } = request;
  const wantsJson = args.isOn('json');
  status.quiet = args.isOn('quiet');
  const answer = await command.run(args, context);
  status.clear();
  if (wantsJson) printJson(answer.json);
  else print(answer.lines);
  return answer.exitCode ?? EXIT.done;
}

function fail(error: unknown): number {
  const code = exitCodeOf(error);
  const isBug = code === EXIT.fault && error instanceof Error && !(error instanceof ComputeCrash);
  if (error instanceof Cancelled) context.say('Cancelled before there was a result.');
  else
    context.say(
      isBug ? `This is a fault in Ritz, not in your input.\n${error.stack}` : messageWithFlags(error),
    );
  return code;
}

process.on('SIGINT', interrupt).on('SIGTERM', interrupt);

// A reader such as `head` may leave early. That must not cost a project its runs.
process.stderr.on('error', () => undefined);
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  context.say(`The output could not be written: ${error.message}`);
  process.once('exit', () => (process.exitCode = EXIT.badInput));
});

process.exitCode = await main(process.argv.slice(2)).catch(fail);
await context.compute.close();
