import { createSubscriber } from 'svelte/reactivity';
import { DARK, LIGHT, type Theme } from '../../views/plots/ink.ts';
import { FONT_SIZE, type Measure } from '../../views/plots/scene.ts';

const IS_DARK = '(prefers-color-scheme: dark)';
// Two lists, because Chromium sends no change event to one whose `matches` was read since the change.
const [read, heard] = [matchMedia(IS_DARK), matchMedia(IS_DARK)];
const subscribe = createSubscriber((update) => {
  heard.addEventListener('change', update);
  return () => heard.removeEventListener('change', update);
});

/** Reading it is reactive. */
export function currentTheme(): Theme {
  subscribe();
  return read.matches ? DARK : LIGHT;
}

export function measureIn(fontFamily: string): Measure {
  const context = new OffscreenCanvas(1, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.font = `${FONT_SIZE}px ${fontFamily}`;
  // Figures are set tabular, which a canvas cannot do: each is then as wide as a zero.
  return (text) => context.measureText(text.replace(/\d/g, '0')).width;
}

let windowMeasure: Measure | undefined;

export const measureInWindow: Measure = (text) =>
  (windowMeasure ??= measureIn(getComputedStyle(document.body).fontFamily))(text);
