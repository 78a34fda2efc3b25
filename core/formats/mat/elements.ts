import type { InputError } from '../../errors.ts';
import type { Cursor, Storage } from '../cursor.ts';
import { damaged, latin1, viewOf } from '../source.ts';
import { padded, STORAGE, TYPE } from './layout.ts';

export interface Tag {
  readonly type: number;
  readonly bytes: number;
  /** Where the next element starts. */
  readonly next: number;
}

/** More than the names of any struct's fields take. */
const LONGEST_TEXT = 2 ** 20;

export const overPromised = (fileName: string): InputError =>
  damaged(fileName, 'a header promises more than the file holds');

/** The data elements inside one array, none of which may reach past its end. */
export class Elements {
  readonly cursor: Cursor;
  /**
   * Octave overstates the length of short texts and of objects, and so of all that holds them. An array that has one,
   * and has been read in full, ends where its contents do.
   */
  endsWithContents: boolean = false;
  private readonly end: number;

  constructor(cursor: Cursor, end: number) {
    this.cursor = cursor;
    this.end = end;
  }

  tag(): Tag {
    const first = this.word();
    // The small format packs the length beside the type, and the data into the tag's second word.
    const small = first >>> 16;
    const bytes = small || this.word();
    const { position, name } = this.cursor;
    if (small > 4 || (first !== TYPE.matrix && position + bytes > this.end)) throw overPromised(name);
    return { type: first & 0xffff, bytes, next: position + (small ? 4 : padded(bytes)) };
  }

  /** Reads the next element, which must be an array, with `read`. An empty one has no contents at all. */
  array<T>(read: (inside: Elements) => T, isLast: boolean = false): T | undefined {
    const tag = this.tag();
    if (tag.type !== TYPE.matrix) throw damaged(this.cursor.name, `an array is marked as type ${tag.type}`);
    const end = this.cursor.position + tag.bytes;
    const inside = new Elements(this.cursor, Math.min(end, this.end));
    const found = tag.bytes === 0 ? undefined : read(inside);
    this.endsWithContents ||= inside.endsWithContents;
    if (inside.endsWithContents) return found;
    if (end > this.end) throw overPromised(this.cursor.name);
    return isLast ? found : this.finish(tag, found);
  }

  text(): string {
    const tag = this.tag();
    if (tag.bytes > LONGEST_TEXT) throw damaged(this.cursor.name, 'a name is too long');
    return this.finish(tag, latin1(this.cursor.take(tag.bytes)));
  }

  bytes(tag: Tag = this.tag()): Uint8Array {
    return this.finish(tag, this.cursor.take(tag.bytes));
  }

  indices(most: number, tag: Tag = this.tag()): Int32Array {
    return this.finish(tag, this.cursor.indices(...this.layout(tag, most)));
  }

  doubles(most: number, tag: Tag = this.tag()): Float64Array {
    return this.finish(tag, this.cursor.doubles(...this.layout(tag, most)));
  }

  private layout({ type, bytes }: Tag, most: number): [storage: Storage, count: number] {
    const storage = STORAGE[type];
    if (!storage) throw damaged(this.cursor.name, `numbers are marked as type ${type}`);
    const count = Math.floor(bytes / storage.BYTES_PER_ELEMENT);
    if (count > most) throw damaged(this.cursor.name, 'an array holds more numbers than its size allows');
    return [storage, count];
  }

  private finish<T>(tag: Tag, value: T): T {
    this.cursor.skipTo(Math.min(tag.next, this.end));
    return value;
  }

  private word(): number {
    return viewOf(this.cursor.take(4)).getUint32(0, this.cursor.littleEndian);
  }
}
