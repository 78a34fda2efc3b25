import { createReadStream, statSync } from 'node:fs';
import { pipeline, type Readable } from 'node:stream';
import { crc32, createGunzip } from 'node:zlib';
import { extract } from 'tar-stream';
import { type Entry, openPromise } from 'yauzl';
import { Cancelled, InputError, messageOf } from '../../core/errors.ts';
import type { Packing } from '../../core/formats/detect.ts';
import { refuseForeignZip } from '../../core/formats/foreign.ts';
import { checkFileSize, checkNesting } from '../../core/formats/limits.ts';
import { CHUNK_BYTES, damaged } from '../../core/formats/source.ts';
import { quote } from '../../core/formats/text/number.ts';
import { progress } from '../../core/progress.ts';
import type { NamedFile } from './file-source.ts';
import { isClutter } from './listing.ts';
import type { Scratch } from './scratch.ts';

/** An entry's name without a leading "./". One that points out of the archive shows that it is not to be trusted. */
function entryName(archive: string, stored: string): string {
  const parts = stored.split(/[\\/]/).filter((part) => part !== '.' && part !== '');
  if (parts.includes('..') || /^([\\/]|[a-z]:)/i.test(stored)) {
    throw new InputError(`${archive} has an entry that leads out of its folder: ${quote(stored)}.`);
  }
  checkNesting(archive, parts.length - 1);
  return parts.join('/');
}

const linkRefused = (archive: string, name: string): InputError =>
  new InputError(`${name} in ${archive} is a link, and links are not followed. Pack the file itself.`);

async function* reporting(
  archive: string,
  chunks: AsyncIterable<Uint8Array>,
  fraction: () => number,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    progress(`Unpacking ${archive}`, fraction());
    yield chunk;
  }
}

/** Pipes the file into `decoder`, which then fails if either does. Returns how much has been read. */
function feed(path: string, decoder: NodeJS.WritableStream): () => number {
  const [input, { size }] = [createReadStream(path, { highWaterMark: CHUNK_BYTES }), statSync(path)];
  pipeline(input, decoder, () => {});
  return () => input.bytesRead / size;
}

async function gunzip({ name, path }: NamedFile, scratch: Scratch): Promise<NamedFile[]> {
  const decoder = createGunzip({ chunkSize: CHUNK_BYTES });
  return [await scratch.save(name, name, reporting(name, decoder, feed(path, decoder)))];
}

async function untar({ name: archive, path }: NamedFile, scratch: Scratch): Promise<NamedFile[]> {
  const [entries, files] = [extract(), [] as NamedFile[]];
  const fraction = feed(path, entries as unknown as NodeJS.WritableStream);
  for await (const entry of entries) {
    const { type, size = 0 } = entry.header;
    const name = entryName(archive, entry.header.name);
    if (!isClutter(name) && (type === 'link' || type === 'symlink')) throw linkRefused(archive, name);
    checkFileSize(name, size);
    if (isClutter(name) || (type !== 'file' && type !== 'contiguous-file')) entry.resume();
    else
      files.push(
        await scratch.save(archive, name, reporting(archive, entry as AsyncIterable<Uint8Array>, fraction)),
      );
  }
  return files;
}

/** yauzl checks an entry's size, but leaves its checksum to us. */
async function* verified(
  archive: string,
  entry: Entry,
  stream: Readable,
  onBytes: (count: number) => void,
): AsyncGenerator<Uint8Array> {
  let checksum = 0;
  for await (const chunk of stream) {
    checksum = crc32(chunk, checksum);
    onBytes(chunk.length);
    yield chunk;
  }
  if (checksum !== entry.crc32) throw damaged(archive, `${entry.fileName} fails its checksum`);
}

const isLink = (entry: Entry): boolean => entry.externalFileAttributes >>> 28 === 0b1010;

function checkZipEntry(archive: string, entry: Entry): void {
  const name = entryName(archive, entry.fileName);
  if (entry.isEncrypted()) throw new InputError(`${archive} is protected by a password. Unpack it first.`);
  if (isLink(entry)) throw linkRefused(archive, name);
  checkFileSize(name, entry.uncompressedSize);
}

async function unzip({ name: archive, path }: NamedFile, scratch: Scratch): Promise<NamedFile[]> {
  const zip = await openPromise(path, { autoClose: false });
  try {
    scratch.checkRoom(archive, 0, zip.entryCount);
    const entries: Entry[] = [];
    for await (const entry of zip.eachEntry())
      if (!entry.fileName.endsWith('/') && !isClutter(entry.fileName)) entries.push(entry);
    refuseForeignZip(
      archive,
      entries.map(({ fileName }) => fileName),
    );
    for (const entry of entries) checkZipEntry(archive, entry);
    const total = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    scratch.checkRoom(archive, total, 0);
    const files: NamedFile[] = [];
    let done = 0;
    for (const entry of entries) {
      const chunks = verified(
        archive,
        entry,
        await zip.openReadStreamPromise(entry),
        (count) => (done += count),
      );
      files.push(
        await scratch.save(
          archive,
          entryName(archive, entry.fileName),
          reporting(archive, chunks, () => done / total),
        ),
      );
    }
    return files;
  } finally {
    zip.close();
  }
}

/** The files inside, by their names there. What a gzip holds keeps the gzip's name. */
export async function unpack(file: NamedFile, packing: Packing, scratch: Scratch): Promise<NamedFile[]> {
  try {
    return await { gzip: gunzip, tar: untar, zip: unzip }[packing](file, scratch);
  } catch (error) {
    if (error instanceof InputError || error instanceof Cancelled) throw error;
    throw new InputError(`${file.name} cannot be unpacked: ${messageOf(error).replace(/\.$/, '')}.`, {
      cause: error,
    });
  }
}
