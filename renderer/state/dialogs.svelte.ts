import type { Component } from 'svelte';

type Props = Record<string, unknown>;

/** The one dialog that is open over the window. */
class Dialogs {
  current = $state.raw<{ component: Component<Props>; props: Props }>();

  open<Own extends object>(component: Component<Own>, props: NoInfer<Own>): void {
    this.current = { component: component as Component<object>, props: props as Props };
  }

  readonly close = (): void => {
    this.current = undefined;
  };
}

export const dialogs = new Dialogs();
