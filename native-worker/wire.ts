// Messages on a pipe: the length of a header, the header, and then the raw bytes of each typed array. Arrays are
// written from their own memory and read straight into their final place, so a large model is never held twice.
import { writeSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { bytesOf } from '../core/formats/source.ts';
import { allocate, type ArrayType, arrayTypeOf, pack, unpack } from './packing.ts';

/** Small enough to be copied into the pipe in a few milliseconds. */
const CHUNK_BYTES = 4 << 20;

type Header = [text: string, shapes: [ArrayType, number][]];

export function* chunksOf(message: unknown): Generator<Uint8Array, void, void> {
  const { text, arrays } = pack(message);
  const header: Header = [text, arrays.map((array) => [arrayTypeOf(array), array.length])];
  const headerBytes = Buffer.from(JSON.stringify(header));
  yield Buffer.concat([bytesOf(Uint32Array.of(headerBytes.length)), headerBytes]);
  for (const bytes of arrays.map(bytesOf)) {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
  }
}

/** For a thread that computes, and so has no turns of the event loop to write in. */
export function writeMessageSync(descriptor: number, message: unknown): void {
  for (const chunk of chunksOf(message)) {
    for (let at = 0; at < chunk.length;) at += writeSync(descriptor, chunk, at);
  }
}

/** Lets other work run between chunks. Gives up quietly if the pipe closes: its owner hears of that. */
export async function writeMessage(pipe: Writable, message: unknown): Promise<void> {
  for (const chunk of chunksOf(message)) {
    const failure = await new Promise((resolve) => pipe.write(chunk, resolve));
    if (failure) return;
    await nextTurn();
  }
}

/** Yields each buffer that must be filled next. */
function* parse(deliver: (message: unknown) => void): Generator<Uint8Array, never, void> {
  for (;;) yield* parseOne(deliver);
}

function* parseOne(deliver: (message: unknown) => void): Generator<Uint8Array, void, void> {
  const length = new Uint32Array(1);
  yield bytesOf(length);
  const headerBytes = Buffer.alloc(length[0]);
  yield headerBytes;
  const [text, shapes] = JSON.parse(headerBytes.toString()) as Header;
  const arrays = shapes.map(([type, count]) => allocate(type, count));
  yield* arrays.map(bytesOf);
  deliver(unpack({ text, arrays }));
}

/** Returns the function to feed a pipe's data to, in pieces of any size. */
export function messageReader<Message>(deliver: (message: Message) => void): (data: Uint8Array) => void {
  const parser = parse((message) => deliver(message as Message));
  let unfilled = parser.next().value;
  return (data) => {
    while (data.length > 0) {
      const count = Math.min(data.length, unfilled.length);
      unfilled.set(data.subarray(0, count));
      data = data.subarray(count);
      unfilled = unfilled.subarray(count);
      while (unfilled.length === 0) unfilled = parser.next().value;
    }
  };
}
