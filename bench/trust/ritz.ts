// The `ritz` command's own code, on one compute process for all commands.
import { exitCodeOf } from '../../cli/command.ts';
import { interpret } from '../../cli/interpret.ts';
import { jsonText } from '../../cli/terminal.ts';
import { messageOf } from '../../core/errors.ts';
import type { Compute } from '../../native-worker/jobs.ts';

export interface Ending {
  readonly code: number;
  /** What `--json` prints, unless the command failed as a whole. */
  readonly printed?: unknown;
  readonly message: string;
  readonly hung: boolean;
}

/** A command that has not ended after `patience` seconds is cancelled. */
export async function runRitz(compute: Compute, words: readonly string[], patience: number): Promise<Ending> {
  const signal = AbortSignal.timeout(1000 * patience);
  const said: string[] = [];
  const context = {
    compute,
    signal,
    say: (text: string) => void said.push(text),
    follow: () => ({ signal }),
  };
  try {
    const request = interpret([...words, '--json']);
    if ('text' in request) throw new Error(`"${words.join(' ')}" is no command.`);
    const { json, exitCode = 0 } = await request.command.run(request.args, context);
    const printed = JSON.parse(jsonText(json)) as { warnings?: string[] };
    return { code: exitCode, printed, message: (printed.warnings ?? said).join(' '), hung: signal.aborted };
  } catch (error) {
    return { code: exitCodeOf(error), message: messageOf(error), hung: signal.aborted };
  }
}
