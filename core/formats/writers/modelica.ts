// One Modelica block, with the connectors of the standard library. Users' text appears only inside strings.
import type { Matrix } from '../../linalg/types.ts';
import { delaysOf } from '../../models/delays.ts';
import { withDelayStates } from '../../models/interconnect.ts';
import { subjectFor } from '../export-formats.ts';
import type { ExportRequest, SignalLabel } from '../types.ts';
import { channelsOf, identifierOf, runnableSystem, wordOf } from './runnable.ts';
import { joinedRows, oneLine } from './text.ts';

const literal = (text: string): string => `"${oneLine(text).replace(/["\\]/g, '\\$&')}"`;

/** The keywords, and the names that the block needs for itself. */
const RESERVED = new Set(
  `algorithm and annotation block break class connect connector constant constrainedby der discrete each else elseif
  elsewhen encapsulated end enumeration equation expandable extends external false final flow for function if import
  impure in initial inner input loop model not operator or outer output package parameter partial protected public pure
  record redeclare replaceable return stream then true type when while within Real Integer Boolean String Modelica time
  delay sample pre A B C D x u y`.split(/\s+/),
);

const LONGEST_NAME = 100;

/** A tool looks for a class in the file of its name. */
function blockName(stem: string): string {
  const name = /^[A-Za-z_]\w*$/.test(stem) ? stem : identifierOf(stem, LONGEST_NAME);
  return RESERVED.has(name) ? `${name}_` : name;
}

/** As Modelica spells it, such as m/s2 for m/s² and N.m for Nm. Any other text stays in the description. */
function unitAttribute(unit: string): string {
  const spelt = unit
    .normalize('NFKC')
    .replace(/[·*]|-(?=[A-Za-z])/g, '.')
    .replace(/N(?=m?[ms]\b)/g, 'N.')
    .replace('Ω', 'Ohm')
    .replace('μ', 'u')
    .replaceAll('^', '');
  const factor = /[A-Za-z]+([+-]?\d+)?/.source;
  const factors = `${factor}(\\.${factor})*`;
  const grammar = new RegExp(`^(1|${factors})(/(${factor}|\\(${factors}\\)))?$`);
  return grammar.test(spelt) ? `(unit=${literal(spelt)})` : '';
}

interface Connector {
  readonly id: string;
  readonly declaration: string;
}

function connectors(labels: readonly SignalLabel[], noun: 'Input' | 'Output'): Connector[] {
  const [letter, left] = noun === 'Input' ? ['u', -120] : ['y', 100];
  return labels.map(({ name, unit }, k) => {
    const [plain, word] = [`${letter}${k + 1}`, wordOf(name)];
    const id = word && word !== plain ? `${plain}_${word}` : plain;
    const height = Math.round(100 - (200 * (k + 0.5)) / labels.length);
    const place = `Placement(transformation(extent={{${left},${height - 10}},{${left + 20},${height + 10}}}))`;
    const about = literal(`${noun} ${k + 1}: ${name}${unit && ` [${unit}]`}`);
    return {
      id,
      declaration: `  Modelica.Blocks.Interfaces.Real${noun} ${id}${unitAttribute(unit)} ${about}\n    annotation(${place});`,
    };
  });
}

/** A whole number of many digits would be read as an Integer, and overflow. */
const real = (text: string): string => (/^-?\d+$/.test(text) ? `${text}.0` : text);

function parameter(name: string, M: Matrix): string {
  const rows = [...joinedRows(M, ' ')].map((row) => `    {${row.split(' ').map(real).join(', ')}}`);
  return `  parameter Real ${name}[${M.rows}, ${M.cols}] = {\n${rows.join(',\n')}};`;
}

/** Modelica's delay holds the first value until the delay has passed, where a model at rest gives zero. */
const delayed = (signal: string, delay: number = 0): string =>
  delay > 0 ? `if time < startTime + ${delay} then 0 else delay(${signal}, ${delay})` : signal;

export function* modelicaLines(request: ExportRequest): Generator<string> {
  const { model, labels, provenance = [] } = request;
  const [own, given] = [runnableSystem(request), delaysOf(model)];
  const system = given && own.sampleTime ? withDelayStates(own, given, subjectFor('modelica')) : own;
  const { A, B, C, D, sampleTime } = system;
  const delays = sampleTime ? undefined : given;
  const channels = channelsOf(request);
  const [inputs, outputs] = [connectors(channels.inputs, 'Input'), connectors(channels.outputs, 'Output')];
  const [name, kind] = [blockName(request.stem ?? labels.name), sampleTime ? 'discrete Real' : 'Real'];
  yield `block ${name} ${literal(`Written by Ritz: ${labels.name}`)}`;
  yield* [...inputs, ...outputs].map(({ declaration }) => declaration);
  yield 'protected';
  yield* Object.entries({ A, B, C, D }).map(([role, M]) => parameter(role, M));
  yield `  ${kind} x[${A.rows}](each start=0, each fixed=true);`;
  yield `  Real u[${inputs.length}];`;
  yield `  ${kind} y[${outputs.length}]${sampleTime ? '(each start=0, each fixed=true)' : ''};`;
  if (delays) yield* ['  parameter Real startTime(fixed=false);', 'initial equation', '  startTime = time;'];
  yield 'equation';
  yield* inputs.map(({ id }, k) => `  u[${k + 1}] = ${delayed(id, delays?.inputs[k])};`);
  yield* sampleTime
    ? [
        `  when sample(0, ${sampleTime}) then`,
        '    x = A*pre(x) + B*u;',
        '    y = C*pre(x) + D*u;',
        '  end when;',
      ]
    : ['  der(x) = A*x + B*u;', '  y = C*x + D*u;'];
  yield* outputs.map(({ id }, k) => `  ${id} = ${delayed(`y[${k + 1}]`, delays?.outputs[k])};`);
  const info = literal(['A linear model, which starts at rest.', ...provenance].join(' '));
  yield `  annotation(\n    Icon(graphics={Rectangle(extent={{-100,-100},{100,100}})}),\n    Documentation(info=${info}));`;
  yield `end ${name};`;
}
