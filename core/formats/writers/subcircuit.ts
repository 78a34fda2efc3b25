// Subcircuits that stand where the original stood: they have its name and pins, and draw its currents.
import { formatCount, plural } from '../../counts.ts';
import { scale } from '../../linalg/matrix.ts';
import { forEachEntry } from '../../linalg/sparse.ts';
import type { Ports } from '../../models/attachments.ts';
import { ELEMENT_KINDS, isGroundName, type Netlist, type Subcircuit } from '../../models/circuit/netlist.ts';
import type { PortForm } from '../../models/circuit/parameters.ts';
import type { System } from '../../models/model.ts';
import type { ModelLabels } from '../types.ts';
import { rowScales, systemLines } from './spice.ts';
import { asWord, continued, freeStem, nodeWords, quoted, subcircuitName } from './spice-names.ts';

/** ngspice refuses a subcircuit with more. */
export const MOST_SUBCIRCUIT_PINS = 1004;

const isFlat = ({ pins }: Subcircuit): boolean => pins.length === 0 || pins.length > MOST_SUBCIRCUIT_PINS;

/** `words` are what the nodes with these `names` are called in the body. */
function* enclosed(
  subcircuit: Subcircuit,
  names: readonly string[],
  words: readonly string[],
  body: Iterable<string>,
): Generator<string> {
  for (const [k, name] of names.entries())
    if (words[k] !== name) yield `* ${words[k]} stands for ${quoted(name)}`;
  if (isFlat(subcircuit)) {
    yield '* This is no subcircuit: include it, and connect to its nodes by name.';
    if (subcircuit.parameters.length > 0) yield* continued(['.param', ...subcircuit.parameters]);
    return yield* body;
  }
  const wordOf = new Map(names.map((name, k) => [name, words[k]]));
  const pins = subcircuit.pins.map((pin) => wordOf.get(pin) ?? (isGroundName(pin) ? pin : asWord(pin)));
  const name = asWord(subcircuit.name);
  yield* continued(['.subckt', name, ...pins, ...subcircuit.parameters]);
  yield* body;
  yield `.ends ${name}`;
}

const LETTERS = { resistors: 'R', capacitors: 'C', inductors: 'L', couplings: 'K' };

/** The shortest digits that read back exactly are written, since large values of opposite sign may cancel. */
export function* netlistLines(netlist: Netlist, labels: ModelLabels): Generator<string> {
  const { subcircuit, kept, carried, preamble } = netlist;
  const words = nodeWords(kept);
  // Flat files share their names with whatever includes them.
  const stem = freeStem(isFlat(subcircuit) ? `${subcircuitName(subcircuit.name)}_z` : 'z', [
    ...words,
    ...carried,
  ]);
  const node = (a: number): string => (a === 0 ? '0' : (words[a - 1] ?? `${stem}${a - kept.length}`));
  const inductor = (k: number): string => `L${stem}${k + 1}`;
  function* body(): Generator<string> {
    for (const kind of ELEMENT_KINDS) {
      const [{ from, to, values }, end] = [netlist[kind], kind === 'couplings' ? inductor : node];
      for (let k = 0; k < values.length; k++)
        yield `${LETTERS[kind]}${stem}${k + 1} ${end(from[k])} ${end(to[k])} ${values[k]}`;
    }
    yield* carried;
  }
  const counts = ELEMENT_KINDS.map((kind) => `${formatCount(netlist[kind].values.length)} ${LETTERS[kind]}`);
  yield `* Written by Ritz: ${quoted(labels.name)}`;
  yield `* ${counts.join(', ')}, and ${plural(subcircuit.devices, 'other element')} carried over.`;
  yield* preamble;
  yield* enclosed(subcircuit, kept, words, body());
}

/** With states about as large as the inputs, a simulator's absolute tolerances mean the same for both. */
function evened(system: System): System {
  const scales = rowScales(system.A);
  let largest = 0;
  forEachEntry(system.B, (i, _, value) => (largest = Math.max(largest, Math.abs(value) * scales[i])));
  const unit = largest === 0 ? 1 : 2 ** Math.round(Math.log2(largest));
  return { ...system, B: scale(system.B, 1 / unit), C: scale(system.C, unit) };
}

/** Ties the voltages of the nodes u and s, which carry a port's input and output, to what happens at its pin. */
function portLines({ parameter, reference }: PortForm, k: number, pin: string, stem: string): string[] {
  const [u, s, id] = [`${stem}u${k + 1}`, `${stem}s${k + 1}`, k + 1];
  const common = [`RU${id} ${u} 0 1`, `RS${id} ${s} 0 1`];
  if (parameter === 'Y') return [...common, `GU${id} 0 ${u} ${pin} 0 1`, `GP${id} ${pin} 0 ${s} 0 1`];
  if (parameter === 'Z') {
    const inner = `${stem}p${id}`;
    return [
      ...common,
      `VP${id} ${pin} ${inner} 0`,
      `EP${id} ${inner} 0 ${s} 0 1`,
      `FU${id} 0 ${u} VP${id} 1`,
    ];
  }
  // i = v/R − 2b/√R, and a = v/√R − b.
  const root = Math.sqrt(reference[k]);
  return [
    ...common,
    `RP${id} ${pin} 0 ${reference[k]}`,
    `GP${id} 0 ${pin} ${s} 0 ${2 / root}`,
    `GU${id} 0 ${u} ${pin} 0 ${1 / root}`,
    `GW${id} ${u} 0 ${s} 0 1`,
  ];
}

const MEANINGS = { Z: 'an impedance', Y: 'an admittance', S: 'a scattering' };

/** Any Z, Y or S, reciprocal or not, by controlled sources. Nothing is inverted, so the matrices stay as sparse. */
export function* networkLines(
  system: System,
  form: PortForm,
  ports: Ports | undefined,
  labels: ModelLabels,
): Generator<string> {
  const names = form.reference.map((_, k) => ports?.inputs[k].pin ?? `p${k + 1}`);
  const words = nodeWords(names);
  const subcircuit = ports?.subcircuit ?? {
    name: subcircuitName(labels.name),
    pins: names,
    parameters: [],
    devices: 0,
  };
  const stem = `${freeStem('z', words)}_`;
  function* body(): Generator<string> {
    yield* systemLines(evened(system), '0', stem);
    for (const [k, pin] of words.entries()) yield* portLines(form, k, pin, stem);
  }
  yield `* Written by Ritz: ${quoted(labels.name)}`;
  yield `* The network of ${MEANINGS[form.parameter]} matrix. Each port lies between its pin and ground.`;
  if (subcircuit.devices > 0)
    yield `* It lacks the original's devices and sources, of which there are ${formatCount(subcircuit.devices)}.`;
  yield* enclosed({ ...subcircuit, ...(isFlat(subcircuit) && { pins: names }) }, names, words, body());
}
