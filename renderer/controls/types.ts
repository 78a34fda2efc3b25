import type { LucideProps } from '@lucide/svelte';
import type { Component } from 'svelte';

/** Imported one by one, such as `@lucide/svelte/icons/play`. */
export type Icon = Component<LucideProps>;

export type Tone = 'neutral' | 'info' | 'good' | 'warning' | 'danger';

export interface Choice<Value> {
  readonly value: Value;
  readonly label: string;
}

export interface MenuItem {
  readonly label: string;
  readonly icon?: Icon;
  readonly shortcut?: string;
  readonly disabled?: boolean;
  readonly danger?: boolean;
  /** Draws a line above the item. */
  readonly separated?: boolean;
  readonly action: () => unknown;
}
