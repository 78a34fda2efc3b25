// Reads PDF files back with Poppler's tools.
import { execFileSync } from 'node:child_process';

export const poppler = (tool: string, pdf: Uint8Array, ...args: string[]) =>
  execFileSync(tool, args, { input: pdf, encoding: 'utf8', maxBuffer: 1 << 28 });

/** The text of each page, with single spaces between words. */
export const pdfPages = (pdf: Uint8Array) =>
  poppler('pdftotext', pdf, '-layout', '-', '-')
    .split('\f')
    .slice(0, -1)
    .map((page) => page.replace(/\s+/g, ' '));

export const pdfText = (pdf: Uint8Array) => pdfPages(pdf).join('');
