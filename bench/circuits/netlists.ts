// Two circuits of any size, as SPICE text: the supply grid of a chip, and a bus of coupled lines.
import { range } from '../../core/linalg/spacing.ts';

export interface Circuit {
  /** The subcircuit, which is called `part`. */
  readonly text: string;
  readonly pins: readonly string[];
  /** The end of the band that it is meant for. */
  readonly hz: number;
  readonly termination: readonly string[];
}

const subcircuit = (pins: readonly string[], lines: readonly string[]): string =>
  `* A generated circuit\n.subckt part ${pins.join(' ')}\n${lines.join('\n')}\n.ends\n`;

/** Three resistive meshes on N × N nodes, with capacitors on the lowest, and bumps to the last pin, vdd. */
export function grid(N: number, ports: number): Circuit {
  const lines: string[] = [];
  const add = (letter: string, a: string, b: string, value: string | number): number =>
    lines.push(`${letter}${lines.length} ${a} ${b} ${value}`);
  [1, 0.25, 0.05].forEach((ohms, layer) => {
    const step = 2 ** layer;
    for (let j = 0; j < N; j += step)
      for (let i = 0; i < N; i += step) {
        const node = `n${layer}_${i}_${j}`;
        if (i > 0) add('R', node, `n${layer}_${i - step}_${j}`, ohms);
        if (j > 0) add('R', node, `n${layer}_${i}_${j - step}`, ohms);
        if (layer > 0) add('R', node, `n${layer - 1}_${i}_${j}`, 0.1);
        else add('C', node, '0', `${1 + ((i + 2 * j) % 5)}p`);
        if (layer < 2 || i % 16 !== 4 || j % 16 !== 4) continue;
        add('R', node, `b${i}_${j}`, '20m');
        add('L', `b${i}_${j}`, 'vdd', '0.2n');
      }
  });
  const places = range(ports).map((k) => (1237 * k + 11) % N ** 2);
  const pins = [...places.map((at) => `n0_${at % N}_${Math.floor(at / N)}`), 'vdd'];
  return { text: subcircuit(pins, lines), pins, hz: 5e9, termination: ['open', 'vdd=1m'] };
}

/** m lines of n sections. The pins are the near ends, and then the far ends. */
export function bus(m: number, n: number): Circuit {
  const lines = range(n).flatMap((k) =>
    range(m).flatMap((a) => [
      `R${a}_${k} n${a}_${k} m${a}_${k} ${20 / n}`,
      `L${a}_${k} m${a}_${k} n${a}_${k + 1} ${8 / n}n`,
      `C${a}_${k} n${a}_${k + 1} 0 ${1 / n}p`,
      ...(a > 0 ? [`CC${a}_${k} n${a}_${k + 1} n${a - 1}_${k + 1} ${0.5 / n}p`] : []),
      ...range(a).map((b) => `K${a}_${b}_${k} L${a}_${k} L${b}_${k} ${0.4 ** (a - b)}`),
    ]),
  );
  const pins = [0, n].flatMap((k) => range(m).map((a) => `n${a}_${k}`));
  return { text: subcircuit(pins, lines), pins, hz: 10e9, termination: ['50'] };
}

const INVERTER = `.model nch nmos level=1 vto=0.3 kp=300u lambda=0.05
.model pch pmos level=1 vto=-0.3 kp=150u lambda=0.05
.subckt inverter in out supply w=10u
M1 out in 0 0 nch w={w} l=0.1u
M2 out in supply supply pch w={2*w} l=0.1u
.ends`;

const edges = (k: number, rise: number): string =>
  `pulse(0 1 ${0.1 + 0.013 * (k % 16)}n ${rise}p ${rise}p 0.5n 1.2n)`;

/** A deck's body in which inverters draw their current from the ports of a grid in part.sp. */
export const gridBench = ({ pins }: Circuit): string =>
  [
    `.include part.sp\n${INVERTER}\nXpart ${pins.join(' ')} part\nVdd vdd 0 1`,
    ...pins
      .slice(0, -1)
      .map((pin, k) => `V${k} i${k} 0 ${edges(k, 200)}\nX${k} i${k} o${k} ${pin} inverter\nC${k} o${k} 0 1p`),
  ].join('\n');

/** One in which inverters drive the lines of a bus, and diodes clamp their far ends. */
export const busBench = ({ pins }: Circuit): string =>
  [
    `.include part.sp\n${INVERTER}\n.model clamp d is=1e-14\nXpart ${pins.join(' ')} part\nVdd vdd 0 1`,
    ...pins.slice(0, pins.length / 2).map((pin, k) => {
      const far = pins[k + pins.length / 2];
      return `V${k} i${k} 0 ${edges(3 * k, 100)}\nX${k} i${k} ${pin} vdd inverter\nC${k} ${far} 0 20f\nDu${k} ${far} vdd clamp\nDd${k} 0 ${far} clamp`;
    }),
  ].join('\n');
