// Locks on bytes of a file that belong to one open file description. Ordinary POSIX locks belong to the process,
// which loses them when it closes any descriptor of the file, as a file dialog does. The two kinds exclude each other.
import { constants } from 'node:os';
import { koffi } from '../native-worker/native/libraries.ts';

export type LockKind = 'shared' | 'exclusive' | 'none';

export interface ByteRange {
  readonly start: number;
  readonly length: number;
}

/** From each system's fcntl.h: F_OFD_SETLK and F_OFD_GETLK, the lock types, and the offsets in a 64-bit `struct flock`. */
const SYSTEMS = {
  linux: {
    library: null,
    commands: { set: 37, get: 36 },
    types: { shared: 0, exclusive: 1, none: 2 },
    at: { type: 0, start: 8, length: 16 },
  },
  darwin: {
    library: '/usr/lib/libSystem.B.dylib',
    commands: { set: 90, get: 92 },
    types: { shared: 1, none: 2, exclusive: 3 },
    at: { start: 0, length: 8, type: 20 },
  },
} as const;

const { platform, arch } = process;
const SYSTEM =
  (platform === 'linux' || platform === 'darwin') && (arch === 'x64' || arch === 'arm64')
    ? SYSTEMS[platform]
    : undefined;

const FLOCK_BYTES = 32;

/** The system or the file system has no such locks. */
export class NoByteLocks extends Error {
  readonly code = 'EIO';
}

let fcntl: ((...args: unknown[]) => number) | undefined;

/** Returns the type of lock that the call leaves in the structure, or nothing if another lock is in the way. */
function call(
  command: 'set' | 'get',
  descriptor: number,
  kind: LockKind,
  range: ByteRange,
): number | undefined {
  if (!SYSTEM) throw new NoByteLocks();
  const { library, commands, types, at } = SYSTEM;
  try {
    fcntl ??= koffi().load(library).func('int fcntl(int, int, ...)');
  } catch (cause) {
    throw new NoByteLocks(undefined, { cause });
  }
  const flock = Buffer.alloc(FLOCK_BYTES);
  flock.writeInt16LE(types[kind], at.type);
  flock.writeBigInt64LE(BigInt(range.start), at.start);
  flock.writeBigInt64LE(BigInt(range.length), at.length);
  if (fcntl(descriptor, commands[command], 'void *', flock) === 0) return flock.readInt16LE(at.type);
  const errno = koffi().errno();
  if (errno === constants.errno.EAGAIN || errno === constants.errno.EACCES) return undefined;
  throw new NoByteLocks(`fcntl failed with error ${errno}`);
}

/** Never waits. Returns whether the lock was granted. */
export const setLock = (descriptor: number, kind: LockKind, range: ByteRange): boolean =>
  call('set', descriptor, kind, range) !== undefined;

/** Whether nothing but this descriptor holds a lock on the range. */
export const isFree = (descriptor: number, range: ByteRange): boolean =>
  call('get', descriptor, 'exclusive', range) === SYSTEM?.types.none;
