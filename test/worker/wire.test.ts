import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Cancelled, InputError, NumericalError } from '../../core/errors.ts';
import { pack } from '../../native-worker/packing.ts';
import { errorFromData, errorToData } from '../../native-worker/protocol.ts';
import { messageReader, writeMessage } from '../../native-worker/wire.ts';

async function chunksFor(messages) {
  const chunks = [];
  const pipe = new PassThrough().on('data', (chunk) => chunks.push(chunk));
  for (const message of messages) await writeMessage(pipe, message);
  return chunks;
}

function readBack(bytes, pieceLength) {
  const messages = [];
  const read = messageReader((message) => messages.push(message));
  for (let at = 0; at < bytes.length; at += pieceLength) read(bytes.subarray(at, at + pieceLength));
  return messages;
}

describe('messages', () => {
  it('arrive as they were sent, however the pipe cuts them up', async () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(fc.double(), fc.string({ unit: 'binary' }), fc.boolean(), fc.constant(null)),
        fc.oneof(fc.float64Array(), fc.int32Array()),
        fc.array(tie('value')),
        fc.record({ a: tie('value'), b: tie('value') }, { noNullPrototype: true }),
      ),
    }));
    const property = fc.asyncProperty(fc.array(value), fc.integer({ min: 1, max: 99 }), async (sent, cut) => {
      expect(readBack(Buffer.concat(await chunksFor(sent)), cut)).toEqual(sent);
    });
    await fc.assert(property, { seed: 1 });
  });

  it('carry only the viewed part of an array, and a shared array once', async () => {
    const view = Float64Array.of(1, 2, 3, 4).subarray(1, 3);
    const [{ first, second }] = readBack(Buffer.concat(await chunksFor([{ first: view, second: view }])), 64);
    expect(first).toEqual(Float64Array.of(2, 3));
    expect(second).toBe(first);
  });

  it('are written from the memory of a large array, in pieces', async () => {
    const data = new Float64Array(2_000_000);
    const [, ...pieces] = await chunksFor([{ data }]);
    expect(pieces.length).toBeGreaterThan(1);
    expect(pieces.every((piece) => piece.buffer === data.buffer)).toBe(true);
  });

  it('refuse what JSON would silently empty', () => {
    expect(() => pack({ state: new Map([[1, 2]]) })).toThrow('plain data');
  });
});

describe('errors', () => {
  const crossed = (error) => errorFromData(JSON.parse(JSON.stringify(errorToData(error))));

  it('keep their class, also from a subclass', () => {
    class CellError extends InputError {
      name = 'CellError';
    }
    expect(crossed(new CellError('Row 2.'))).toStrictEqual(new InputError('Row 2.'));
    expect(crossed(new NumericalError('Singular.'))).toStrictEqual(new NumericalError('Singular.'));
    expect(crossed(new Cancelled())).toBeInstanceOf(Cancelled);
  });

  it('keep the stack of a fault', () => {
    const fault = new TypeError('x is undefined');
    expect(crossed(fault)).toMatchObject({ name: 'TypeError', message: fault.message, stack: fault.stack });
    expect(crossed(fault)).not.toBeInstanceOf(InputError);
  });
});
