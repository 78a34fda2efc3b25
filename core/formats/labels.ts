import type { Port } from '../models/attachments.ts';
import type { Model } from '../models/model.ts';
import type { ModelLabels, SignalLabel } from './types.ts';

const labelOf = ({ name = '', unit = '' }: Port): SignalLabel => ({ name, unit });

/** The names and units that a model brings with it, if it does. */
export function ownLabels({ attached }: Model): Partial<Omit<ModelLabels, 'name'>> {
  const ports = attached?.ports;
  return ports ? { inputs: ports.inputs.map(labelOf), outputs: ports.outputs.map(labelOf) } : {};
}
