import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { create, type Font } from 'fontkit';

export type Face = 'regular' | 'bold';

const FILES: Readonly<Record<Face, string>> = {
  regular: 'DejaVuSansCondensed.ttf',
  bold: 'DejaVuSansCondensed-Bold.ttf',
};

const readFont = (face: Face): Buffer =>
  readFileSync(createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${FILES[face]}`));

/** The embedded fonts of one document. */
export class Fonts {
  readonly files: Readonly<Record<Face, Buffer>> = { regular: readFont('regular'), bold: readFont('bold') };
  readonly #glyphs = { regular: create(this.files.regular) as Font, bold: create(this.files.bold) as Font };
  /** Whether any character has had to be spelt out. */
  substituted = false;

  /** One line of text, in which a character that the font lacks is spelt out as its code point, such as [U+4E2D]. */
  printable(text: string, face: Face): string {
    return text.normalize('NFC').replace(/[^ -~]/gu, (character) => {
      if (/[\t-\r]/.test(character)) return ' ';
      const code = character.codePointAt(0) as number;
      if (this.#glyphs[face].hasGlyphForCodePoint(code)) return character;
      this.substituted = true;
      return `[U+${code.toString(16).toUpperCase().padStart(4, '0')}]`;
    });
  }
}
