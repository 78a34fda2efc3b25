// Turns docs/ into the page that the app's Help opens. Every link leads to an anchor on that page.
import { copyFileSync, cpSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { Marked } from 'marked';
import { distFile, ROOT } from '../../native-worker/paths.ts';
import { DOCS, pagesIn, PARTS, readPage, slugOf } from './pages.ts';

const anchorOf = (page: string, heading?: string): string =>
  page.replace(/\.md$/, '').replaceAll('/', '-') + (heading ? `--${heading}` : '');

function renderPage(page: string, pages: readonly string[]): { title: string; html: string } {
  const fromDocs = (path: string): string => (path ? posix.join(posix.dirname(page), path) : page);
  let title: string | undefined;
  const marked = new Marked({
    walkTokens(token) {
      if (token.type === 'image') token.href = fromDocs(token.href);
    },
    renderer: {
      heading({ tokens, depth, text }) {
        const html = this.parser.parseInline(tokens);
        title ??= html;
        return `<h${depth} id="${anchorOf(page, slugOf(text))}">${html}</h${depth}>\n`;
      },
      // The app opens nothing outside itself, so any other link is left as its text.
      link({ href, tokens }) {
        const [path, heading] = href.split('#');
        const html = this.parser.parseInline(tokens);
        return pages.includes(fromDocs(path))
          ? `<a href="#${anchorOf(fromDocs(path), heading)}">${html}</a>`
          : html;
      },
    },
  });
  const html = marked.parse(readPage(page), { async: false });
  return { title: title ?? page, html };
}

export function manualHtml(): string {
  const pages = PARTS.flatMap(pagesIn);
  const [contents, articles]: string[][] = [[], []];
  for (const part of PARTS) {
    contents.push(`<p>${part.title}</p>`);
    for (const page of pagesIn(part)) {
      const { title, html } = renderPage(page, pages);
      contents.push(`<a href="#${anchorOf(page)}">${title}</a>`);
      articles.push(`<article id="${anchorOf(page)}">${html}</article>`);
    }
  }
  return `<!doctype html>
<html lang="en-GB">
<meta charset="utf-8">
<title>Ritz manual</title>
<link rel="stylesheet" href="manual.css">
<nav aria-label="Contents">${contents.join('\n')}</nav>
<main>${articles.join('\n')}</main>
</html>
`;
}

export function buildManual(): void {
  const folder = distFile('renderer/manual');
  cpSync(join(DOCS, 'images'), join(folder, 'images'), { recursive: true });
  copyFileSync(join(ROOT, 'scripts', 'manual', 'manual.css'), join(folder, 'manual.css'));
  writeFileSync(join(folder, 'index.html'), manualHtml());
}
