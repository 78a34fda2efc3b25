import { closeSync, lstatSync, mkdtempSync, openSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { checkFileSize, checkVariableCount, formatGibibytes, LIMITS } from '../../core/formats/limits.ts';
import { isNpy } from '../../core/formats/numpy/npy.ts';
import { explainFileErrors } from './file-errors.ts';
import type { NamedFile } from './file-source.ts';

const PREFIX = 'ritz-import-';
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

/** A killed import cannot clear up, so a later one does. */
function makeFolder(): string {
  for (const name of readdirSync(tmpdir()).filter((entry) => entry.startsWith(PREFIX))) {
    const path = join(tmpdir(), name);
    const status = lstatSync(path, { throwIfNoEntry: false });
    if (!status?.isDirectory() || status.uid !== (process.getuid?.() ?? status.uid)) continue;
    if (Date.now() - status.mtimeMs > ABANDONED_AFTER_MS) rmSync(path, { recursive: true, force: true });
  }
  return mkdtempSync(join(tmpdir(), PREFIX));
}

/**
 * The private folder into which one import unpacks its archives, within the limits. Files in it are numbered, so
 * that no name from an archive ever becomes a path.
 */
export class Scratch {
  private folder: string | undefined;
  private files: number = 0;
  private bytes: number = 0;
  /** The bytes that count towards the limit on the ratio. */
  private suspectBytes: number = 0;
  private readonly packedBytes: number;

  constructor(packedBytes: number) {
    this.packedBytes = packedBytes;
  }

  /** Refuses an archive that says that it holds too much, before any of it is unpacked. */
  checkRoom(archive: string, bytes: number, files: number): void {
    checkVariableCount(archive, this.files + files, 'files');
    if (this.bytes + bytes > LIMITS.unpackedBytes) {
      throw new InputError(
        `${archive} unpacks to more than the limit of ${formatGibibytes(LIMITS.unpackedBytes)}.`,
      );
    }
  }

  async save(archive: string, name: string, chunks: AsyncIterable<Uint8Array>): Promise<NamedFile> {
    this.checkRoom(archive, 0, 1);
    const onDisk = <T>(work: () => T): T => explainFileErrors(`unpack ${archive} into ${tmpdir()}`, work);
    this.folder ??= onDisk(makeFolder);
    const path = join(this.folder, String(this.files++));
    const descriptor = onDisk(() => openSync(path, 'wx'));
    try {
      let [size, isArray] = [0, false];
      for await (const chunk of chunks) {
        if (size === 0) isArray = isNpy(chunk);
        checkFileSize(name, (size += chunk.length));
        this.count(archive, chunk.length, isArray);
        onDisk(() => writeFileSync(descriptor, chunk));
      }
    } finally {
      closeSync(descriptor);
    }
    return { name, path };
  }

  remove(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }

  /** A dense NumPy array that is mostly zeros really does pack a thousandfold. */
  private count(archive: string, bytes: number, isArray: boolean): void {
    this.checkRoom(archive, bytes, 0);
    this.bytes += bytes;
    if (!isArray) this.suspectBytes += bytes;
    if (this.suspectBytes > Math.max(LIMITS.anyRatioBytes, LIMITS.packingRatio * this.packedBytes)) {
      throw new InputError(
        `${archive} unpacks to more than the limit of ${LIMITS.packingRatio} times its size. If you trust it, unpack it first.`,
      );
    }
  }
}
