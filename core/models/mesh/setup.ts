// What an engineer adds to the matrices of a finite-element program: loads, sensors and damping.
import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { transpose, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { combineAny } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import { type Port, withAttachments } from '../attachments.ts';
import { summarize } from '../kinds.ts';
import type { Descriptor, Model, SecondOrder, StateSpace } from '../model.ts';
import { KINDS } from '../roles.ts';
import { withDamping } from '../structure/damping.ts';
import { withDampingRatio } from '../structure/first-order.ts';
import type { Rayleigh } from '../structure/rayleigh.ts';
import { isRotation, SCALAR, TEMPERATURE } from './mesh.ts';
import { type Place, placesOf, type Quantity } from './places.ts';

/** What is left out stays as the model has it. */
export interface Setup {
  /** The inputs, each as `placesOf` reads it. */
  readonly load?: readonly string[];
  /** The outputs. Where only `load` is given, they are at the loads. */
  readonly sense?: readonly string[];
  /** Every elastic mode gets this share of critical damping. Zero means no damping. */
  readonly dampingRatio?: number;
  /** Take the damping of a second-order model as αM + βK. */
  readonly rayleigh?: Rayleigh;
}

/** The most numbers that B or C may hold, since they are dense: 1 GiB. */
const MOST_ENTRIES = 2 ** 27;

/** One column for each place. A place that `shows` nothing leaves its column zero. */
function selection(order: number, places: readonly Place[], shows?: (place: Place) => boolean): Matrix {
  if (order * places.length > MOST_ENTRIES) {
    throw new InputError(
      `${formatCount(places.length)} loads or sensors are too many for ${formatCount(order)} coordinates. Take a set's mean, as in TIP:z:mean, or fewer nodes.`,
    );
  }
  const X = zeros(order, places.length);
  places.forEach((place, j) => {
    if (shows?.(place) === false) return;
    for (const row of place.rows) X.data[row + j * order] = 1 / place.rows.length;
  });
  return X;
}

const WORDS = {
  translation: {
    load: 'Force',
    displacement: 'Displacement',
    velocity: 'Velocity',
    acceleration: 'Acceleration',
  },
  rotation: {
    load: 'Moment',
    displacement: 'Rotation',
    velocity: 'Angular velocity',
    acceleration: 'Angular acceleration',
  },
};

function portAt({ name, node, direction }: Place, role: Quantity | 'load', isStructure: boolean): Port {
  const plain = direction === TEMPERATURE ? ['Heat flow', 'Temperature'] : ['Input', 'State'];
  const word = isStructure
    ? WORDS[isRotation(direction) ? 'rotation' : 'translation'][role]
    : plain[role === 'load' ? 0 : 1];
  return { name: `${word} ${name}`, node, ...(direction !== SCALAR && { direction }) };
}

const quantityOf = ({ quantity = 'displacement' }: Place): Quantity => quantity;

function structureWith(model: SecondOrder, loads: Place[] | undefined, sensors: Place[]): SecondOrder {
  const { Ca: _, ...bare } = model;
  const loaded = loads ? { B: selection(model.M.rows, loads) } : {};
  const rows = (quantity: Quantity): Matrix =>
    transpose(selection(model.M.rows, sensors, (place) => quantityOf(place) === quantity));
  return {
    ...bare,
    ...loaded,
    C: rows('displacement'),
    Cv: rows('velocity'),
    ...(sensors.some(({ quantity }) => quantity === 'acceleration') && { Ca: rows('acceleration') }),
  };
}

function systemWith(model: StateSpace | Descriptor, loads: Place[] | undefined, sensors: Place[]): Model {
  const moving = sensors.find(({ quantity }) => quantity);
  if (moving) {
    throw new InputError(
      `Only a structure has a ${moving.quantity}. The output of a first-order model at ${moving.name} is its state, such as a temperature.`,
    );
  }
  const B = loads ? selection(model.A.rows, loads) : model.B;
  const C = transpose(selection(model.A.rows, sensors));
  return { ...model, B, C, D: zeros(C.rows, B.cols) };
}

function withPorts(model: Model, { load, sense = load }: Setup): Model {
  if (!sense) return model;
  if (model.kind !== 'second-order' && model.kind !== 'state-space' && model.kind !== 'descriptor') {
    throw new InputError(`${KINDS[model.kind].title} models take no loads or sensors by node.`);
  }
  if (load?.length === 0 || sense.length === 0)
    throw new InputError('Choose at least one load and one sensor.');
  const { order, inputs } = summarize(model);
  const loads = load && placesOf(load, order, model.attached);
  const sensors = placesOf(sense, order, model.attached);
  const odd = sense !== load && loads?.find(({ quantity }) => quantity);
  if (odd)
    throw new InputError(`The load at ${odd.name} is a force. Only a sensor may be a ${odd.quantity}.`);
  const isStructure = model.kind === 'second-order';
  const ports = {
    inputs:
      loads?.map((place) => portAt(place, 'load', isStructure)) ??
      model.attached?.ports?.inputs ??
      range(inputs).map(() => ({})),
    outputs: sensors.map((place) => portAt(place, quantityOf(place), isStructure)),
  };
  const ported = isStructure ? structureWith(model, loads, sensors) : systemWith(model, loads, sensors);
  return withAttachments<Model>(ported, { ...model.attached, ports });
}

function damped(model: Model, { dampingRatio, rayleigh }: Setup): Model {
  if (dampingRatio === undefined && !rayleigh) return model;
  if (model.kind !== 'second-order')
    throw new InputError(
      'Only a second-order model, with a mass and a stiffness matrix, can be given damping.',
    );
  if (dampingRatio !== undefined && rayleigh)
    throw new InputError('Give a damping ratio or Rayleigh damping, not both.');
  return rayleigh
    ? withDamping(model, combineAny(rayleigh.alpha, model.M, rayleigh.beta, model.K))
    : withDampingRatio(model, dampingRatio!);
}

export const withSetup = (model: Model, setup: Setup): Model => damped(withPorts(model, setup), setup);

/** For what needs no inputs or outputs, such as the modes. No analysis or method takes such a model. */
export function withoutPorts(model: Model): Model {
  const { order } = summarize(model);
  const none = { B: zeros(order, 0), C: zeros(0, order) };
  if (model.kind === 'second-order') return { ...model, ...none, Cv: none.C };
  return model.kind === 'state-space' || model.kind === 'descriptor'
    ? { ...model, ...none, D: zeros(0, 0) }
    : model;
}
