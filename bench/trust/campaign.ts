// Draws models, gives each to Ritz's commands, and has the oracle judge what they print and export.
import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXIT } from '../../cli/command.ts';
import { startCompute } from '../../native-worker/compute.ts';
import { type Drawn, type Finding, type Oracle, startOracle } from './oracle.ts';
import { type Ending, runRitz } from './ritz.ts';

export interface Plan {
  readonly seed: number;
  /** The number of the first model. A model depends only on its number, its family, the seed and `large`. */
  readonly first: number;
  readonly count: number;
  /** They take turns. Without any, all do. */
  readonly families: readonly string[];
  /** The share of models with more than 80 states. */
  readonly large: number;
  /** The seconds after which a command counts as hung. */
  readonly patience: number;
  /** A folder for the models that showed a fault. */
  readonly keep?: string;
}

export interface Trial {
  readonly name: string;
  readonly family: string;
  readonly states: number;
  readonly findings: readonly (Finding & { readonly command: string })[];
}

export const faultsOf = ({ findings }: Trial): Trial['findings'] =>
  findings.filter(({ outcome }) => outcome === 'wrong');

async function judge(
  oracle: Oracle,
  model: Drawn,
  words: readonly string[],
  ending: Ending,
  out: string,
): Promise<Finding[]> {
  const { code, printed, message, hung } = ending;
  if (hung) return [{ kind: 'ended', what: 'hang', outcome: 'wrong', text: 'It did not end in time.' }];
  if (code === EXIT.fault) return [{ kind: 'ended', what: 'exit 1', outcome: 'wrong', text: message }];
  const ended: Finding = { kind: 'ended', what: 'exit', outcome: 'right', text: '' };
  if (printed === undefined) {
    // IRKA minimises a norm that only a stable model has, so it is right to refuse any other.
    if (words.includes('irka') && model.verdict !== 'stable') return [ended];
    return [ended, { kind: 'decided', what: 'refusal', outcome: 'wrong', text: message }];
  }
  const exported = words[0] === 'reduce' ? out : undefined;
  return [ended, ...(await oracle.ask('judge', { printed, code, exported }))];
}

export async function* campaign(plan: Plan): AsyncGenerator<Trial> {
  const { seed, first, count, large, patience, keep } = plan;
  const [oracle, compute] = [startOracle(), startCompute()];
  const folder = mkdtempSync(join(tmpdir(), 'ritz-trust-'));
  const [path, out] = [join(folder, 'model.mat'), join(folder, 'reduced.mat')];
  try {
    const known = await oracle.ask('families', {});
    const unknown = plan.families.find((family) => !known.includes(family));
    if (unknown !== undefined)
      throw new Error(`There is no family "${unknown}". Choose from ${known.join(', ')}.`);
    const families = plan.families.length > 0 ? plan.families : known;
    for (let index = first; index < first + count; index++) {
      const family = families[index % families.length];
      const name = `${family}-${seed}-${index}`;
      const kept = join(keep ?? '', `${name}.mat`);
      const model = await oracle.ask('draw', { seed, index, family, large, path });
      const findings: Trial['findings'][number][] = [];
      for (const words of model.commands) {
        const [verb, ...flags] = words;
        const ending = await runRitz(
          compute,
          [verb, path, ...flags, ...(verb === 'reduce' ? ['--out', out] : [])],
          patience,
        );
        const command = ['ritz', verb, kept, ...flags].join(' ');
        const found = await judge(oracle, model, words, ending, out).catch((cause: Error) => {
          throw new Error(`${command}: ${cause.message}`, { cause });
        });
        findings.push(...found.map((finding) => ({ ...finding, command })));
      }
      const trial = { name, family, states: model.states, findings };
      if (keep && faultsOf(trial).length > 0) {
        mkdirSync(keep, { recursive: true });
        copyFileSync(path, kept);
      }
      yield trial;
    }
  } finally {
    oracle.close();
    await compute.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
