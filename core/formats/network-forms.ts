// Exporting a model as an impedance, an admittance or a scattering matrix.
import { InputError } from '../errors.ts';
import type { Parameter } from '../models/attachments.ts';
import {
  checkSquare,
  convertSystem,
  networkPorts,
  portFormOf,
  USUAL_REFERENCE,
} from '../models/circuit/parameters.ts';
import { delaysOf } from '../models/delays.ts';
import { firstOrder } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { exportedSystem } from './exported.ts';
import type { ExportRequest } from './types.ts';
import { convertedSamples } from './measured/samples.ts';

const PARAMETERS: Readonly<Partial<Record<ExportRequest['form'], Parameter>>> = {
  impedance: 'Z',
  admittance: 'Y',
  scattering: 'S',
};

/** A network is converted to the form that is asked for. Of any other model, that says what it is. */
export function inNetworkForm(request: ExportRequest): ExportRequest {
  const { model, format } = request;
  const [parameter, own] = [PARAMETERS[request.form], portFormOf(model)];
  if (!parameter) return request;
  if (delaysOf(model)) throw new InputError(`A model with delays has no ${request.form} form.`);
  const plain = { ...request, form: 'first-order' } as const;
  // A subcircuit is the same network in any form.
  if (own?.parameter === parameter || (format === 'spice' && (own ?? model.attached?.netlist))) return plain;
  if (!own && format !== 'spice') {
    throw new InputError(
      `The model does not say whether it is a Z, Y or S, so it cannot be converted to its ${request.form} form. Only a SPICE subcircuit can be written so.`,
    );
  }
  if (own && model.kind === 'sampled')
    return { ...plain, model: convertedSamples(model, { ...own, parameter }) };
  const { D } = firstOrder(model);
  checkSquare(D);
  const reference = own?.reference ?? new Array<number>(D.rows).fill(USUAL_REFERENCE);
  const pins = reference.map((_, k) => (own && model.attached!.ports!.inputs[k].pin) ?? `p${k + 1}`);
  const network: Model = own ? convertSystem(exportedSystem(model), own, { parameter, reference }) : model;
  const ports = networkPorts(pins, parameter, reference);
  return {
    ...plain,
    model: { ...network, attached: { ports } },
    ...(own && { labels: { name: request.labels.name, inputs: [], outputs: [] } }),
  };
}
