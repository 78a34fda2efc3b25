// The comparison table's columns in pages that each fit its width, so that it need not scroll sideways.

/** Those that are not listed come last. */
const BY_IMPORTANCE = [
  'order',
  'elements',
  'aim',
  'rms',
  'unseen',
  'measured',
  'measured-plain',
  'h2',
  'hinf',
  'band',
  'status',
  'structure',
  'dc',
  'hinf-bound',
  'h2-bound',
  'time',
  'stability',
];

/** Each column goes on the first page that has room for it, the `urgent` and the important ones first. */
export function columnPages(
  widths: ReadonlyMap<string, number>,
  room: number,
  urgent: readonly string[],
): string[][] {
  const pages: { keys: string[]; free: number }[] = [];
  for (const key of new Set([...urgent, ...BY_IMPORTANCE, ...widths.keys()])) {
    const width = widths.get(key);
    if (width === undefined) continue;
    const page = pages.find(({ free }) => free >= width) ?? pages[pages.push({ keys: [], free: room }) - 1];
    page.keys.push(key);
    page.free -= width;
  }
  return pages.map(({ keys }) => keys);
}
