// The option line and the keywords of a Touchstone file: IBIS Open Forum, "Touchstone File Format Specification" 2.0.
import { complex, parseComplex } from '../../linalg/complex.ts';
import type { Complex } from '../../linalg/types.ts';
import { fieldsOf, type Lines } from '../lines.ts';
import { quote } from '../text/number.ts';
import { AXIS_UNITS, PAIR_FORMS, type PairForm } from './choices.ts';

export type FileParameter = 'S' | 'Y' | 'Z' | 'H' | 'G';

export interface OptionLine {
  /** The unit of frequency, in rad/s. */
  readonly unit: number;
  readonly parameter: FileParameter;
  readonly pairs: PairForm;
  /** One for all ports or, from version 1.1, one for each. */
  readonly resistance: readonly Complex[];
}

export const DEFAULT_OPTIONS: OptionLine = {
  unit: AXIS_UNITS.GHz,
  parameter: 'S',
  pairs: 'ma',
  resistance: [complex(50)],
};

const UNITS = new Map([
  ...(['Hz', 'kHz', 'MHz', 'GHz'] as const).map((unit) => [unit.toLowerCase(), AXIS_UNITS[unit]] as const),
  ['thz', 1e3 * AXIS_UNITS.GHz],
]);

const impedanceOf = (field: string = ''): Complex | undefined => parseComplex(field.replace(/[()]/g, ''));

/** Its fields come in any order and any case, and any may be missing. */
export function readOptionLine(lines: Lines, text: string): OptionLine {
  const fields = fieldsOf(text.slice(1).toLowerCase()).filter(Boolean);
  let options = DEFAULT_OPTIONS;
  for (let field = fields.shift(); field !== undefined; field = fields.shift()) {
    if (UNITS.has(field)) options = { ...options, unit: UNITS.get(field)! };
    else if (/^[syzhg]$/.test(field))
      options = { ...options, parameter: field.toUpperCase() as FileParameter };
    else if (Object.hasOwn(PAIR_FORMS, field)) options = { ...options, pairs: field as PairForm };
    else if (field === 'r') {
      const resistance: Complex[] = [];
      while (impedanceOf(fields[0])) resistance.push(impedanceOf(fields.shift())!);
      if (resistance.some(({ re }) => re <= 0))
        throw lines.error('R must be followed by a positive resistance');
      // scikit-rf writes a bare R where the references are in comments.
      if (resistance.length > 0) options = { ...options, resistance };
    } else throw lines.error(`the option line has ${quote(field)}, which is no unit, parameter, format or R`);
  }
  return options;
}

/** What the keywords of version 2 say. */
export interface Keywords {
  version?: number;
  ports?: number;
  frequencies?: number;
  /** Whether a two-port's entries run 11, 12, 21, 22. */
  byRows?: boolean;
  triangle?: 'lower' | 'upper';
  reference?: number[];
  /** Such as D2,3: what each row and column is, where the ports are mixed modes. */
  modes?: string[];
}

/** No instrument or solver comes near it, and one sample of this many ports takes 16 MiB. */
export const MOST_PORTS = 1024;

export const withoutComment = (line: string): string => line.split('!', 1)[0].trim();

/** A list with one entry for each port, which may go on over the next lines. */
function listOf(lines: Lines, first: string, name: string, ports: number | undefined): string[] {
  if (ports === undefined) throw lines.error(`[${name}] must come after [Number of Ports]`);
  const fields = fieldsOf(first).filter(Boolean);
  while (fields.length < ports && !/^\s*[[#]/.test(lines.peek() ?? '['))
    for (const field of fieldsOf(withoutComment(lines.next()!))) if (field) fields.push(field);
  if (fields.length !== ports) throw lines.error(`[${name}] has ${fields.length} entries for ${ports} ports`);
  return fields;
}

function oneOf(lines: Lines, name: string, value: string, choices: readonly string[]): string {
  if (choices.includes(value.toLowerCase())) return value.toLowerCase();
  throw lines.error(`[${name}] is ${quote(value)}, but must be one of ${choices.join(', ')}`);
}

function readModes(lines: Lines, value: string, ports: number | undefined): string[] {
  const modes = listOf(lines, value, 'Mixed-Mode Order', ports).map((mode) => mode.toUpperCase());
  const isPort = (number: string): boolean => Number(number) >= 1 && Number(number) <= ports!;
  const bad = modes.find(
    (mode, k) =>
      !/^(S\d+|[DC]\d+,\d+)$/.test(mode) ||
      !mode.slice(1).split(',').every(isPort) ||
      modes.indexOf(mode) < k,
  );
  if (bad) throw lines.error(`${quote(bad)} is no further mode of these ports, such as S1, D2,3 or C2,3`);
  return modes;
}

/** Takes in one keyword. Returns whether the network's data have ended. */
export function readKeyword(lines: Lines, text: string, found: Keywords): boolean {
  const [, typed = text, value = ''] = /^\[([^\]]*)\]\s*(.*)$/.exec(text) ?? [];
  const name = fieldsOf(typed.toLowerCase().replace(/[-_]/g, ' ')).join(' ');
  if (name === 'version') {
    found.version = lines.number(value);
    if (!(found.version >= 1 && found.version < 3)) throw lines.error(`version ${value} is not known`);
  } else if (name === 'number of ports') found.ports = lines.integer(value, `[${typed}]`, 1, MOST_PORTS);
  else if (name === 'number of frequencies') found.frequencies = lines.integer(value, `[${typed}]`, 1);
  else if (name === 'two port data order')
    found.byRows = oneOf(lines, typed, value, ['12_21', '21_12']) === '12_21';
  else if (name === 'matrix format') {
    const format = oneOf(lines, typed, value, ['full', 'lower', 'upper']);
    found.triangle = format === 'full' ? undefined : (format as Keywords['triangle']);
  } else if (name === 'reference') {
    found.reference = listOf(lines, value, typed, found.ports).map((field) => lines.number(field));
    if (found.reference.some((ohms) => ohms <= 0)) throw lines.error('each reference must be positive');
  } else if (name === 'mixed mode order') found.modes = readModes(lines, value, found.ports);
  else if (name === 'begin information') {
    while (!/^\s*\[end information\]/i.test(lines.next() ?? '[end information]'));
  } else if (name === 'noise data' || name === 'end') return true;
  else if (name !== 'network data' && name !== 'number of noise frequencies')
    throw lines.error(`Ritz does not know the keyword ${quote(typed)}`);
  return false;
}
