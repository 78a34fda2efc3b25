// The objects of MATLAB's class system, MCOS, whose properties lie in a block of their own at the end of a MAT file.
// MathWorks does not document it. The layout is that of versions 2 to 4, as the matio project describes it.
import { InputError } from '../../errors.ts';
import { product } from '../items.ts';
import { checkVariableCount } from '../limits.ts';
import { damaged, latin1, viewOf } from '../source.ts';
import { type Fields, type List, listOf, type Opaque, OTHER, type Value } from './values.ts';

/** The first word of a reference. The rank and dimensions follow, then the objects' numbers, then their class's. */
const REFERENCE = 0xdd000000;

const HEADER_BYTES = 40;
const WORDS_OF = { class: 4, object: 6, property: 3 } as const;
const PROPERTY = { name: 0, cell: 1 } as const;
/** The cells of property values come after the index and an empty cell. */
const FIRST_VALUE = 2;

/** The cells of the block. The first is an index of the others, and the last holds each class's defaults. */
export interface Block {
  readonly cells: List;
  readonly littleEndian: boolean;
}

/** A string array: a version, the rank, the dimensions, each text's length, and then UTF-16. */
function stringsIn(units: Uint16Array): Value {
  const word = (k: number): number => units[4 * k] + units[4 * k + 1] * 2 ** 16;
  const lengths = 2 + word(1);
  const count = word(1) === 2 ? word(2) * word(3) : 0;
  let at = 4 * (lengths + count);
  if (word(0) !== 1 || !(at <= units.length)) return OTHER;
  const decoder = new TextDecoder('utf-16le');
  const rows = Array.from({ length: count }, (_, k) => {
    const isMissing = units[4 * (lengths + k) + 3] !== 0;
    return isMissing ? '' : decoder.decode(units.subarray(at, (at += word(lengths + k))));
  });
  return { type: 'text', rows };
}

class Index {
  readonly names: readonly string[];
  private readonly view: DataView;
  private readonly littleEndian: boolean;
  private readonly fileName: string;
  /** Where each object's list of properties starts: for those that a `saveobj` method made, and for the others. */
  private readonly lists: readonly (readonly number[])[];

  constructor(fileName: string, { cells, littleEndian }: Block) {
    const index = cells.at(0);
    const bytes = index?.type === 'numbers' ? Uint8Array.from(index.data) : new Uint8Array(0);
    [this.fileName, this.view, this.littleEndian] = [fileName, viewOf(bytes), littleEndian];
    this.names = ['', ...latin1(bytes.subarray(HEADER_BYTES, 4 * this.region(0))).split('\0')];
    this.lists = [1, 3].map((region) => {
      const starts: number[] = [];
      for (let at = this.region(region); at < this.region(region + 1); at += at % 2) {
        starts.push(at);
        at += 1 + WORDS_OF.property * this.word(at);
      }
      return starts;
    });
  }

  /** An object's class, and for each property its kind and value. */
  object(id: number): { classId: number; className: string; properties: Map<string, [number, number]> } {
    const record = this.region(2) + WORDS_OF.object * id;
    if (!(id >= 1 && record < this.region(3))) throw damaged(this.fileName, 'a saved object is missing');
    const [classId, custom, plain] = [0, 3, 4].map((k) => this.word(record + k));
    const className = [0, 1]
      .map((k) => this.names[this.word(this.region(0) + WORDS_OF.class * classId + k)])
      .filter(Boolean)
      .join('.');
    const list = custom ? this.lists[0][custom] : this.lists[1][plain];
    const properties = new Map<string, [number, number]>();
    for (let k = 0; k < this.word(list); k++) {
      const [name, kind, value] = [1, 2, 3].map((j) => this.word(list + WORDS_OF.property * k + j));
      properties.set(this.names[name] ?? '', [kind, value]);
    }
    return { classId, className, properties };
  }

  private region(k: number): number {
    return Math.floor(this.word(2 + k) / 4);
  }

  private word(at: number): number {
    if (!(Number.isInteger(at) && 4 * at + 4 <= this.view.byteLength))
      throw damaged(this.fileName, 'the index of its saved objects ends too soon');
    return this.view.getUint32(4 * at, this.littleEndian);
  }
}

/** Reads nothing until an object is asked for, and then only the properties that are. */
export class Subsystem {
  private readonly fileName: string;
  private readonly load: () => Block | undefined;
  private loaded?: { readonly index: Index; readonly cells: List } | InputError;
  private readonly values = new Map<number, Value>();

  constructor(fileName: string, load: () => Block | undefined) {
    this.fileName = fileName;
    this.load = load;
  }

  open({ words }: Opaque): Value {
    return words?.[0] === REFERENCE ? this.referredTo(words) : OTHER;
  }

  private get block(): { readonly index: Index; readonly cells: List } {
    try {
      if (!this.loaded) {
        const block = this.load();
        if (!block) throw damaged(this.fileName, 'it lacks the block in which MATLAB keeps its objects');
        this.loaded = { index: new Index(this.fileName, block), cells: block.cells };
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.loaded = error;
    }
    if (this.loaded instanceof InputError) throw this.loaded;
    return this.loaded;
  }

  private referredTo(words: Float64Array): Value {
    const dimensions = [...words.subarray(2, 2 + words[1])];
    const ids = words.subarray(2 + words[1], -1);
    checkVariableCount(this.fileName, ids.length, 'objects');
    if (ids.length !== product(dimensions)) throw damaged(this.fileName, 'a saved object is missing');
    if (ids.length === 1) return this.object(ids[0]);
    return { type: 'cell', dimensions, elements: listOf(ids.length, (k) => this.object(ids[k])) };
  }

  /** Inside the block, a reference is a plain column of numbers. */
  private followed(value: Value = OTHER): Value {
    if (value.type === 'opaque') return this.open(value);
    if (value.type === 'numbers' && value.data[0] === REFERENCE && value.data.length > 4)
      return this.referredTo(value.data);
    if (value.type === 'cell')
      return {
        ...value,
        elements: listOf(value.elements.length, (k) => this.followed(value.elements.at(k))),
      };
    if (value.type !== 'struct') return value;
    const { fields } = value;
    return {
      ...value,
      fields: { keys: () => fields.keys(), get: (name) => this.followed(fields.get(name)) },
    };
  }

  private cell(k: number): Value {
    const { cells } = this.block;
    if (!(k >= 0 && k < cells.length)) throw damaged(this.fileName, 'a property of an object is missing');
    if (!this.values.has(k)) this.values.set(k, this.followed(cells.at(k)));
    return this.values.get(k)!;
  }

  private defaultsOf(classId: number): Fields {
    const all = this.cell(this.block.cells.length - 1);
    const own = all.type === 'cell' && classId < all.elements.length ? all.elements.at(classId) : undefined;
    return own?.type === 'struct' ? own.fields : new Map();
  }

  private object(id: number): Value {
    const { index } = this.block;
    const { classId, className, properties } = index.object(id);
    const get = (name: string): Value | undefined => {
      const [kind, value] = properties.get(name) ?? [];
      if (value === undefined) return this.defaultsOf(classId).get(name);
      if (kind === PROPERTY.cell) return this.cell(FIRST_VALUE + value);
      if (kind === PROPERTY.name) return { type: 'text', rows: [index.names[value] ?? ''] };
      return { type: 'numbers', dimensions: [1, 1], data: Float64Array.of(value) };
    };
    if (className === 'string') {
      const packed = get('any');
      return packed?.type === 'packed' ? stringsIn(packed.units) : OTHER;
    }
    const keys = (): Set<string> => new Set([...properties.keys(), ...this.defaultsOf(classId).keys()]);
    return { type: 'struct', className, fields: { keys, get } };
  }
}
