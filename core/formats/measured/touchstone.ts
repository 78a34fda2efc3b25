// Touchstone 1 and 2: the samples of a network, brought to one real reference impedance at each port.
import { explainBreakdown, InputError } from '../../errors.ts';
import { complex, conjugate, modulus, over, plus, polar, scaled, times } from '../../linalg/complex.ts';
import { complexAt, complexScale, complexTabulate, complexTranspose } from '../../linalg/complex-matrix.ts';
import { kernel } from '../../linalg/kernel.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, ComplexMatrix } from '../../linalg/types.ts';
import { type PortForm, USUAL_REFERENCE } from '../../models/circuit/parameters.ts';
import { TOUCHSTONE_ENDING } from '../export-formats.ts';
import type { ByteSource } from '../source.ts';
import type { Contents, ImportedModel } from '../types.ts';
import type { SampleChoices } from './choices.ts';
import { asNetwork, convertedSamples, frequencySamples, imported, networkSamples } from './samples.ts';
import { readTouchstoneData, type TouchstoneData } from './touchstone-data.ts';
import { withoutComment } from './touchstone-header.ts';

const OPTION_FIELD = /^([kmgt]?hz|[syzhg]|ri|ma|db|r|[\d.e+-]+)$/;

export function isTouchstone(sample: readonly string[], name: string): boolean {
  if (TOUCHSTONE_ENDING.test(name)) return true;
  const first = sample.map(withoutComment).find(Boolean)?.toLowerCase() ?? '';
  if (first.startsWith('[version]')) return true;
  // A comment above a table may well be "# Hz dB", so an option line counts only if it names the parameter too.
  const fields = first.startsWith('#') ? first.slice(1).trim().split(/\s+/) : [];
  const has = (pattern: RegExp): boolean => fields.some((field) => pattern.test(field));
  return fields.every((field) => OPTION_FIELD.test(field)) && has(/^[syzhg]$/) && has(/^(ri|ma|db)$/);
}

/** At one port: the voltage and the current, each as its multiples of the file's input and output there. */
type Signals = Readonly<Record<'v' | 'i', readonly [input: Complex, output: Complex]>>;

const [ONE, ZERO] = [complex(1), complex(0)];

/** Without a name for them they are travelling waves, as field solvers have them. */
function waveSignals(z: Complex, waves: TouchstoneData['waves']): Signals {
  const root = Math.sqrt(z.re);
  if (waves === 'power') {
    return {
      v: [scaled(conjugate(z), 1 / root), scaled(z, 1 / root)],
      i: [complex(1 / root), complex(-1 / root)],
    };
  }
  const volts =
    waves === 'pseudo'
      ? complex(modulus(z) / root)
      : polar(Math.sqrt(modulus(z)), Math.atan2(z.im, z.re) / 2);
  return { v: [volts, volts], i: [over(volts, z), scaled(over(volts, z), -1)] };
}

/** H takes a current at port 1 and a voltage at port 2, and G the reverse. `ohms` is what the values are divided by. */
function hybridSignals(takesCurrent: boolean, ohms: number): Signals {
  const [volts, amperes] = [scaled(ONE, Math.sqrt(ohms)), scaled(ONE, 1 / Math.sqrt(ohms))];
  return takesCurrent ? { v: [ZERO, volts], i: [amperes, ZERO] } : { v: [volts, ZERO], i: [ZERO, amperes] };
}

/** S for these real references, from the waves v ± Ri. It does not pass through Z, which may be infinite. */
function scattering(
  H: ComplexMatrix,
  signals: readonly Signals[],
  reference: readonly number[],
): ComplexMatrix {
  const waves = (sign: number): ComplexMatrix =>
    complexTabulate(H.re.rows, H.re.cols, (row, column) => {
      const [{ v, i }, root] = [signals[row], Math.sqrt(reference[row])];
      const [input, output] = [0, 1].map((k) => plus(scaled(v[k], 1 / root), scaled(i[k], sign * root)));
      return plus(row === column ? input : ZERO, times(output, complexAt(H, row, column)));
    });
  const factor = kernel().complexLu(waves(1));
  try {
    return complexTranspose(factor.solve(complexTranspose(waves(-1)), true));
  } finally {
    factor.release();
  }
}

/** The impedances that the file's S refers to, at each sample and port. */
function ownReferences(data: TouchstoneData, name: string): readonly (readonly Complex[])[] {
  const { ports, omega, impedances, reference, resistance, modes } = data;
  if (impedances.length > 0 && data.parameter === 'S') {
    const fits = ({ length }: readonly number[]): boolean =>
      length === 2 * ports || length === 2 * ports ** 2;
    if (impedances.length !== omega.length || !impedances.every(fits))
      throw new InputError(`${name} has "Port Impedance" comments, but not one for each frequency and port.`);
    // Of a full matrix, the diagonal.
    return impedances.map((numbers) => {
      const stride = numbers.length === 2 * ports ? 2 : 2 * (ports + 1);
      return range(ports).map((k) => complex(numbers[k * stride], numbers[k * stride + 1]));
    });
  }
  if (resistance.length > 1 && resistance.length !== ports)
    throw new InputError(
      `${name} has ${resistance.length} resistances in its option line, for ${ports} ports.`,
    );
  const single =
    reference?.map((ohms) => complex(ohms)) ?? range(ports).map((k) => resistance[k] ?? resistance[0]);
  const ofMode = (mode: string): Complex =>
    scaled(single[parseInt(mode.slice(1)) - 1], { D: 2, C: 0.5 }[mode[0]] ?? 1);
  const all = modes?.map(ofMode) ?? single;
  return omega.map(() => all);
}

interface Plain {
  readonly values: readonly ComplexMatrix[];
  readonly form: PortForm;
  readonly note?: string;
}

/** As S, Y or Z in their own units, with references that are real and the same at every frequency. */
function plainForm(data: TouchstoneData, name: string, z0: number = USUAL_REFERENCE): Plain {
  const { parameter, values, ports, version = 1 } = data;
  // Only scikit-rf puts a complex R in the option line, and it means power waves.
  const waves = data.waves ?? (data.impedances.length === 0 ? 'power' : undefined);
  const own = ownReferences(data, name);
  const isPlain = own.every((all) => all.every(({ re, im }, k) => im === 0 && re > 0 && re === own[0][k].re));
  const reference = own[0].map(({ re }) => (isPlain ? re : z0));
  if (parameter === 'S' && isPlain) return { values, form: { parameter, reference } };
  // Version 1 divides impedances by R, and multiplies admittances by it.
  const ohms = version < 2 ? data.resistance[0].re : 1;
  if (parameter === 'Y' || parameter === 'Z') {
    const factor = complex(parameter === 'Z' ? ohms : 1 / ohms);
    return { values: values.map((H) => complexScale(H, factor)), form: { parameter, reference } };
  }
  if (parameter !== 'S' && ports !== 2)
    throw new InputError(`${name} holds ${parameter}-parameters, which only a two-port has.`);
  const signals = (k: number): Signals[] =>
    own[k].map((z, port) =>
      parameter === 'S' ? waveSignals(z, waves) : hybridSignals((port === 0) === (parameter === 'H'), ohms),
    );
  return {
    values: explainBreakdown(
      () => values.map((H, k) => scattering(H, signals(k), reference)),
      `The samples of ${name} cannot be converted to S-parameters for a real reference impedance.`,
    ),
    form: { parameter: 'S', reference },
    note:
      parameter === 'S'
        ? `The file’s reference impedances are complex, or vary with frequency. Its samples have been converted to ${z0} Ω.`
        : `The file’s ${parameter}-parameters have been converted to S.`,
  };
}

function networkOf(data: TouchstoneData, name: string, choices: SampleChoices): ImportedModel {
  const { values, form, note } = plainForm(data, name, choices.z0);
  const notes = [
    ...(note ? [note] : []),
    ...(data.hasNoise ? ['The noise data are not used.'] : []),
    ...(data.modes ? [`The ports are mixed modes, in the file’s order: ${data.modes.join(' ')}.`] : []),
  ];
  const pins = data.modes?.map((mode) => mode.replace(',', '_')) ?? range(data.ports).map((k) => `p${k + 1}`);
  const model = asNetwork(frequencySamples(data.omega, values, notes), pins, form);
  const { parameter = form.parameter, z0 } = choices;
  return imported(
    convertedSamples(model, { parameter, reference: form.reference.map((own) => z0 ?? own) }),
    notes,
  );
}

export function readTouchstone(source: ByteSource): Omit<Contents, 'format'> {
  const data = readTouchstoneData(source);
  return { items: [], whole: networkSamples((choices) => networkOf(data, source.name, choices)) };
}
