// The readers of finite-element programs' files. Each sample is a whole set, of which any file may be mutated.
import { InputError } from '../../core/errors.ts';
import { detectFormat } from '../../core/formats/detect.ts';
import { planFrom } from '../../core/formats/mapping.ts';
import { type PlainFormat, readPlain } from '../../core/formats/read.ts';
import { joinFiles } from '../../core/formats/sets.ts';
import { bytesSource } from '../../core/formats/source.ts';
import { EXPORTS, type Files } from '../../test/support/exports.ts';

const BORDER = '\nNEXT FILE\n';

/** Each file's reader gets it whatever it now looks like. */
function setParser([id, files]: [string, Files]): {
  id: string;
  samples: Buffer[];
  parse(bytes: Buffer): unknown;
} {
  const given = Object.entries(files)
    .filter(([name]) => !name.endsWith('.sta'))
    .map(([name, content]) => ({ name, bytes: Buffer.from(content) }));
  const formats = given.map(({ name, bytes }) => detectFormat(bytesSource(name, bytes)) as PlainFormat);
  return {
    id: id.toLowerCase().replace(/^an /, '').replaceAll(' ', '-').concat('-set'),
    samples: [Buffer.from(given.map(({ bytes }) => bytes.toString('latin1')).join(BORDER), 'latin1')],
    parse(bytes) {
      const parts = bytes.toString('latin1').split(BORDER);
      if (parts.length !== given.length) throw new InputError('The mutation has joined two files.');
      const sources = parts.map((part, k) => bytesSource(given[k].name, Buffer.from(part, 'latin1')));
      const read = sources.map((source, k) => readPlain(source, formats[k]));
      return planFrom(joinFiles(read), { load: ['30:z'] });
    },
  };
}

export const STRUCTURE_PARSERS = Object.entries(EXPORTS).map(setParser);
