import { dissipativeForm } from '../analysis/bounds/dissipativity.ts';
import { InputError } from '../errors.ts';
import { portFormOf } from '../models/circuit/parameters.ts';
import { portsOnly, withAttachments } from '../models/attachments.ts';
import { type Delays, delaysOf } from '../models/delays.ts';
import { summarize } from '../models/kinds.ts';
import type { System } from '../models/model.ts';
import { hasPolynomial } from '../models/proper-part.ts';
import { stateSpace } from '../models/state-space.ts';
import { checkExport, EXPORT_FORMATS } from './export-formats.ts';
import { exportedSystem, exportedVariables, withDampingWritten } from './exported.ts';
import { matChunks } from './mat/write.ts';
import { inNetworkForm } from './network-forms.ts';
import type { ExportFormat, ExportRequest, ModelLabels } from './types.ts';
import { abaqusLines } from './writers/abaqus.ts';
import { cLines } from './writers/c.ts';
import { csvLines } from './writers/csv.ts';
import { fmuChunks } from './writers/fmu.ts';
import { jsonLines } from './writers/json.ts';
import { matlabLines } from './writers/matlab.ts';
import { matrixMarketChunks } from './writers/matrix-market.ts';
import { modelicaLines } from './writers/modelica.ts';
import { dmigLines, output4Lines } from './writers/nastran.ts';
import { npzChunks } from './writers/npz.ts';
import { pythonLines } from './writers/python.ts';
import { withWritableDelays } from './writers/runnable.ts';
import { spiceLines } from './writers/spice.ts';
import { netlistLines, networkLines } from './writers/subcircuit.ts';
import { encodeLines } from './writers/text.ts';
import { touchstoneLines } from './writers/touchstone.ts';

type Writer = (request: ExportRequest) => Iterable<Uint8Array>;

/** Scripts and circuits build a first-order model. For a state-space model that is also its own form. */
const firstOrderWriter =
  (lines: (system: System, labels: ModelLabels, delays?: Delays) => Iterable<string>): Writer =>
  ({ model, labels, form, format }) => {
    if (form === 'structured' && model.kind !== 'state-space' && model.kind !== 'sampled') {
      throw new InputError(
        `A ${EXPORT_FORMATS[format].title} builds the first-order form. Export the model's own matrices in a data format, such as MAT.`,
      );
    }
    if (format === 'python' && model.kind === 'second-order' && hasPolynomial(model)) {
      throw new InputError(
        'An output is the velocity of a motion that M gives no mass, so the response grows with the frequency, and python-control has no such models. Export the matrices as npz or MAT.',
      );
    }
    return encodeLines(lines(exportedSystem(model), labels, delaysOf(model)));
  };

/** A network takes the place of its original. Any other model is a block from input voltages to output voltages. */
const spiceWriter: Writer = (request) => {
  const { model, labels } = request;
  const [form, { netlist, ports } = {}] = [portFormOf(model), model.attached];
  if (delaysOf(model)) return firstOrderWriter(spiceLines)(request);
  if (netlist) return encodeLines(netlistLines(netlist, labels));
  return firstOrderWriter(form ? (system) => networkLines(system, form, ports, labels) : spiceLines)(request);
};

const WRITERS: Readonly<Record<ExportFormat, Writer>> = {
  mat: (request) => matChunks(exportedVariables(request)),
  'matrix-market': matrixMarketChunks,
  npz: npzChunks,
  csv: (request) => encodeLines(csvLines(request)),
  json: (request) => encodeLines(jsonLines(request)),
  matlab: firstOrderWriter(matlabLines),
  python: firstOrderWriter(pythonLines),
  spice: spiceWriter,
  touchstone: (request) => encodeLines(touchstoneLines(request)),
  dmig: (request) => encodeLines(dmigLines(request)),
  output4: (request) => encodeLines(output4Lines(request)),
  abaqus: (request) => encodeLines(abaqusLines(request)),
  fmu: fmuChunks,
  c: (request) => encodeLines(cLines(request)),
  modelica: (request) => encodeLines(modelicaLines(request)),
};

/** The bytes of the exported file, in pieces. A model that the format cannot hold is an `InputError`. */
export function exportChunks(given: ExportRequest): Iterable<Uint8Array> {
  checkExport(given, summarize(given.model));
  const request = withWritableDelays(
    given.matrices ? given : { ...given, model: withDampingWritten(given.model) },
  );
  if (request.form !== 'dissipative') return WRITERS[request.format](inNetworkForm(request));
  const model = withAttachments(stateSpace(dissipativeForm(request.model).system), portsOnly(request.model));
  return WRITERS[request.format]({ ...request, model, form: 'first-order' });
}
