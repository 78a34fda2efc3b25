import { SvelteMap } from 'svelte/reactivity';
import { attempt } from './notices.svelte.ts';

/** Bulky values of the main process: fetched when first read, again when their version changes, and never proxied. */
export class RemoteCache<Value> {
  readonly #values = new SvelteMap<string, Value>();
  // Not reactive, since it is written while rendering.
  #requested: Record<string, string> = {};

  /** Undefined until the first answer arrives. An older version stands in while a newer one is on its way. */
  read(key: string, fetch: () => Promise<Value>, version: string = ''): Value | undefined {
    const requested = this.#requested;
    if (requested[key] !== version) {
      requested[key] = version;
      void attempt(fetch()).then((value) => {
        if (value && requested === this.#requested && requested[key] === version) this.set(key, value);
      });
    }
    return this.#values.get(key);
  }

  set(key: string, value: Value): void {
    this.#values.set(key, value);
  }

  clear(): void {
    this.#requested = {};
    this.#values.clear();
  }
}
