// An FMU 2.0: a description, the matrices, and one library that runs any such model. Users' text is only in the XML.
import { complex, modulus } from '../../linalg/complex.ts';
import { complexAt } from '../../linalg/complex-matrix.ts';
import { at, identity, transpose, zeros } from '../../linalg/matrix.ts';
import { geometricSpace, range } from '../../linalg/spacing.ts';
import { bandOf } from '../../analysis/stability/spectrum.ts';
import { timeGrid } from '../../analysis/response/time.ts';
import { allPoles } from '../../models/dense-form.ts';
import type { DenseSystem } from '../../models/model.ts';
import { systemResponse } from '../../models/response.ts';
import { significant } from '../../significant.ts';
import { bytesOf, encodeText } from '../source.ts';
import type { ExportRequest, FmuPlatform, SignalLabel } from '../types.ts';
import { channelsOf, runnableSystem } from './runnable.ts';
import { encodeLines, oneLine } from './text.ts';
import { zipChunks, type ZipEntry } from './zip.ts';

/** The name of every FMU's library. */
export const MODEL_IDENTIFIER = 'ritz_model';

export const FMU_PLATFORMS: Readonly<Record<FmuPlatform, { title: string; extension: string }>> = {
  linux64: { title: 'Linux', extension: 'so' },
  win64: { title: 'Windows', extension: 'dll' },
  darwin64: { title: 'macOS', extension: 'dylib' },
};

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** As an XML parser will hand it on. */
const asXml = (text: string): string =>
  oneLine(text)
    .replace(/[\ufffe\uffff]/g, ' ')
    .trim();

function attributes(values: Readonly<Record<string, string | number | boolean | undefined>>): string {
  const escaped = (value: unknown): string =>
    asXml(String(value)).replace(/[&<>"]/g, (sign) => ENTITIES[sign]);
  return Object.entries(values)
    .flatMap(([name, value]) => (value === undefined ? [] : ` ${name}="${escaped(value)}"`))
    .join('');
}

/** Where the states' sizes are sampled: off the axis, so that no resonance counts. */
const NOMINAL_SAMPLES = 6;

/** How large each state gets under inputs of about one. A solver's absolute tolerances follow these. */
function nominals(system: DenseSystem): number[] {
  const { A, B, sampleTime } = system;
  if (sampleTime) return range(A.rows).map(() => 1);
  const poles = allPoles(system);
  const { low, high } = bandOf(poles, undefined);
  const growth = Math.max(0, ...poles.map(({ re }) => re));
  const points = geometricSpace(low, high, NOMINAL_SAMPLES).map((omega) => complex(growth + omega, omega));
  const samples = systemResponse({ A, B, C: identity(A.rows), D: zeros(A.rows, B.cols) }, points);
  return range(A.rows).map((i) => {
    const size = Math.max(...samples.flatMap((X) => range(B.cols).map((j) => modulus(complexAt(X, i, j)))));
    return significant(size, 1) || 1;
  });
}

/** Names what the library reads, so that it can refuse a description of other matrices. Four FNV-1a hashes. */
function guidOf(bytes: Uint8Array): string {
  const words = range(4).map((lane) =>
    bytes.reduce(
      (hash, byte) => Math.imul(hash ^ byte, 0x01000193),
      0x811c9dc5 + Math.imul(lane, 0x9e3779b9),
    ),
  );
  const hex = words.map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12})$/, '{$1-$2-$3-$4-$5}');
}

/** The layout that native-worker/fmu/ritz_model.c reads. */
const [MAGIC, GUID_BYTES] = ['RitzFMU1', 40];

function numbersOf({ A, B, C, D, sampleTime = 0 }: DenseSystem, sizes: readonly number[]): Uint8Array {
  const matrices = [A, B, C, D].flatMap((M) => Array.from(transpose(M).data));
  return bytesOf(Float64Array.from([A.rows, B.cols, C.rows, sampleTime].concat(matrices, sizes)));
}

/** An FMU's variables must differ in name. Simulators record `time` beside them, and FMPy drops an output of that name. */
function distinct(names: readonly string[]): string[] {
  const taken = new Set(['time']);
  return names.map((given) => {
    const wanted = asXml(given) || 'signal';
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${wanted}_${count}`;
    taken.add(name);
    return name;
  });
}

/** In the order of their value references: inputs, outputs, states, and the derivatives of a continuous model. */
function variableLines(
  system: DenseSystem,
  signals: readonly SignalLabel[],
  sizes: readonly number[],
): string[] {
  const [m, states] = [system.B.cols, range(system.A.rows).map((k) => `x${k + 1}`)];
  const variability = system.sampleTime ? 'discrete' : 'continuous';
  const variables = [
    ...signals.map(({ name, unit }, k) => ({
      name,
      about: k < m ? { causality: 'input' } : { causality: 'output', initial: 'calculated' },
      real: { unit: asXml(unit) || undefined, start: k < m ? 0 : undefined },
    })),
    ...states.map((name, k) => ({
      name,
      about: { causality: 'local', initial: 'exact' },
      real: { start: 0, nominal: sizes[k] },
    })),
    ...(system.sampleTime ? [] : states).map((name, k) => ({
      name: `der(${name})`,
      about: { causality: 'local', initial: 'calculated' },
      real: { derivative: signals.length + k + 1 },
    })),
  ];
  const names = distinct(variables.map(({ name }) => name));
  return variables.map(({ about, real }, k) => {
    const head = attributes({ name: names[k], valueReference: k, variability, ...about });
    return `    <ScalarVariable${head}><Real${attributes(real)}/></ScalarVariable>`;
  });
}

/** An output names only the inputs that D passes to it, so that no simulator sees an algebraic loop that is not there. */
function structureLines({ A, D, sampleTime }: DenseSystem): string[] {
  const [n, m, p] = [A.rows, D.cols, D.rows];
  const states = range(n).map((k) => m + p + k + 1);
  const outputs = (withStates: boolean): string[] =>
    range(p).map((i) => {
      const direct = range(m).flatMap((j) => (at(D, i, j) === 0 ? [] : j + 1));
      return attributes({
        index: m + i + 1,
        dependencies: [...direct, ...(withStates ? states : [])].join(' '),
      });
    });
  const derivatives = sampleTime ? [] : states.map((index) => attributes({ index: index + n }));
  const section = (tag: string, unknowns: readonly string[]): string[] =>
    unknowns.length > 0
      ? [`    <${tag}>`, ...unknowns.map((each) => `      <Unknown${each}/>`), `    </${tag}>`]
      : [];
  return [
    ...section('Outputs', outputs(!sampleTime)),
    ...section('Derivatives', derivatives),
    ...section('InitialUnknowns', [...outputs(true), ...derivatives]),
  ];
}

function descriptionLines(
  request: ExportRequest,
  system: DenseSystem,
  sizes: readonly number[],
  guid: string,
): string[] {
  const { inputs, outputs } = channelsOf(request);
  const units = [...new Set([...inputs, ...outputs].map(({ unit }) => asXml(unit)).filter(Boolean))];
  const { step, count } = timeGrid(system);
  const abilities = {
    modelIdentifier: MODEL_IDENTIFIER,
    canNotUseMemoryManagementFunctions: true,
    canGetAndSetFMUstate: true,
    canSerializeFMUstate: true,
    providesDirectionalDerivative: !system.sampleTime,
  };
  const head = attributes({
    fmiVersion: '2.0',
    modelName: asXml(request.labels.name) || MODEL_IDENTIFIER,
    guid,
    description: ['A linear model, which starts at rest.', ...(request.provenance ?? [])].join(' '),
    generationTool: 'Ritz',
    numberOfEventIndicators: 0,
  });
  const stepSize = system.sampleTime ?? significant(step, 1);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<fmiModelDescription${head}>`,
    ...(system.sampleTime
      ? []
      : [`  <ModelExchange${attributes({ ...abilities, completedIntegratorStepNotNeeded: true })}/>`]),
    `  <CoSimulation${attributes({ ...abilities, canHandleVariableCommunicationStepSize: true })}/>`,
    ...(units.length > 0
      ? [
          '  <UnitDefinitions>',
          ...units.map((name) => `    <Unit${attributes({ name })}/>`),
          '  </UnitDefinitions>',
        ]
      : []),
    `  <DefaultExperiment${attributes({ startTime: 0, stopTime: significant(step * count, 2), stepSize })}/>`,
    '  <ModelVariables>',
    ...variableLines(system, [...inputs, ...outputs], sizes),
    '  </ModelVariables>',
    '  <ModelStructure>',
    ...structureLines(system),
    '  </ModelStructure>',
    '</fmiModelDescription>',
  ];
}

export function fmuChunks(request: ExportRequest): Iterable<Uint8Array> {
  const system = runnableSystem(request);
  const binaries = Object.entries(request.libraries ?? {}).map(([platform, bytes]): ZipEntry => [
    `binaries/${platform}/${MODEL_IDENTIFIER}.${FMU_PLATFORMS[platform as FmuPlatform].extension}`,
    [bytes],
  ]);
  const sizes = nominals(system);
  const numbers = numbersOf(system, sizes);
  const guid = guidOf(numbers);
  return zipChunks([
    ['modelDescription.xml', encodeLines(descriptionLines(request, system, sizes, guid))],
    ['resources/model.bin', [encodeText(MAGIC + guid.padEnd(GUID_BYTES, '\0')), numbers]],
    ...binaries,
  ]);
}
