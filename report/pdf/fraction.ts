import { BODY, lineHeight, type Pages } from './pages.ts';

/** In points: between the name and the bar, and on either side of the bar. */
const GAP = { name: 6, bar: 2 };

/** `name` and then a built-up fraction, whose parts are broken at their spaces where the page is too narrow. */
export function addFraction(pages: Pages, name: string, parts: { above: string; below: string }): void {
  const pitch = lineHeight(BODY);
  const left = pages.left + pages.measure(name, BODY) + GAP.name;
  const [above, below] = [parts.above, parts.below].map((text) =>
    pages.wrap(text, pages.left + pages.width - left, BODY),
  );
  const width = Math.max(...[...above, ...below].map((line) => pages.measure(line, BODY)));
  const centred = (line: string): void => {
    pages.write(line, left + (width - pages.measure(line, BODY)) / 2, pages.y + BODY.size, BODY);
    pages.y += pitch;
  };
  pages.reserve((above.length + below.length) * pitch + 2 * GAP.bar);
  above.forEach(centred);
  const bar = pages.y + GAP.bar / 2;
  pages.write(name, pages.left, bar + BODY.size / 3, BODY);
  pages.pdf
    .moveTo(left, bar)
    .lineTo(left + width, bar)
    .lineWidth(0.5)
    .stroke(BODY.color);
  pages.y += 2 * GAP.bar;
  below.forEach(centred);
  pages.skip(8);
}
