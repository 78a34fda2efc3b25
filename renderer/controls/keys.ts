import { tick } from 'svelte';

const ARROWS = {
  horizontal: ['ArrowLeft', 'ArrowRight'],
  vertical: ['ArrowUp', 'ArrowDown'],
} as const;

/** Moves the focus among the elements that match `selector` on an arrow, Home or End, and returns its new holder. */
export function moveFocus(
  event: KeyboardEvent,
  selector: string,
  direction: keyof typeof ARROWS,
): HTMLElement | undefined {
  const items = [...(event.currentTarget as HTMLElement).querySelectorAll<HTMLElement>(selector)];
  const index = items.indexOf(document.activeElement as HTMLElement);
  const [back, forward] = ARROWS[direction];
  const targets: Record<string, number | undefined> = {
    [back]: Math.max(index, 0) - 1,
    [forward]: (index + 1) % items.length,
    Home: 0,
    End: -1,
  };
  const target = targets[event.key];
  if (target === undefined) return undefined;
  event.preventDefault();
  items.at(target)?.focus();
  return items.at(target);
}

/** Takes the focus to what a change of state is about to show. */
export async function focusOnceShown(selector: string): Promise<void> {
  await tick();
  document.querySelector<HTMLElement>(selector)?.focus();
}
