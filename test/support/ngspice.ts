// The real ngspice, as the judge of what Ritz reads and writes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { exportChunks } from '../../core/formats/export.ts';
import { concatenate } from '../../core/formats/source.ts';
import type { ExportRequest } from '../../core/formats/types.ts';
import { complexTabulate } from '../../core/linalg/complex-matrix.ts';
import type { Model } from '../../core/models/model.ts';
import { type Files, folderWith, run } from '../formats/support.ts';

type Context = Pick<TestContext, 'skip'>;

export function spiceText(model: Model, form: ExportRequest['form'] = 'first-order') {
  const labels = { name: 'part', inputs: [], outputs: [] };
  return new TextDecoder().decode(concatenate(exportChunks({ model, labels, form, format: 'spice' })));
}

/** For each analysis, its rows: the time or frequency, and then the nodes' voltages, complex ones as two numbers. */
export function simulate(context: Context, files: Files, bench: string, analyses: string[], nodes: string[]) {
  const probes = nodes.map((node) => `v(${node})`).join(' ');
  const script = analyses.flatMap((analysis, k) => [analysis, `wrdata out${k} ${probes}`]);
  const control = ['.control', 'set wr_singlescale', 'set numdgt=15', ...script, 'quit', '.endc', '.end'];
  const folder = folderWith({ ...files, 'bench.cir': ['bench', bench, ...control, ''].join('\n') });
  run(context, 'ngspice', folder, 'bench.cir');
  return analyses.map((_, k) =>
    readFileSync(join(folder, `out${k}`), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.trim().split(/\s+/).map(Number)),
  );
}

/** The voltages at the subcircuit's pins for 1 A into each of the first `driven`, with these loads, over a sweep. */
export function terminatedResponse(
  context: Context,
  text: string,
  ohms: number[],
  sweep: string,
  driven = ohms.length,
) {
  const name = [...text.matchAll(/^\.subckt (\S+)/gim)].at(-1)![1];
  const copies = ohms.slice(0, driven).map((_, j) => ohms.map((_, i) => `n${j}_${i}`));
  const bench = copies.flatMap((pins, j) => [
    `X${j} ${pins.join(' ')} ${name}`,
    `I${j} 0 ${pins[j]} dc 0 ac 1`,
    ...pins.flatMap((pin, i) => (ohms[i] < Infinity ? [`R${pin} ${pin} 0 ${ohms[i]}`] : [])),
  ]);
  const [rows] = simulate(
    context,
    { 'part.sp': text },
    ['.include part.sp', ...bench].join('\n'),
    [`ac ${sweep}`],
    copies.flat(),
  );
  return rows.map(([hz, ...parts]) => ({
    hz,
    H: complexTabulate(ohms.length, driven, (i, j) => {
      const at = 2 * (i + ohms.length * j);
      return { re: parts[at], im: parts[at + 1] };
    }),
  }));
}
