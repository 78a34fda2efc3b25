import { SvelteMap } from 'svelte/reactivity';
import { reportFailure } from './notices.svelte.ts';

/** Bulky values of the main process: fetched when first read, again when their version changes, and never proxied. */
export class RemoteCache<Value> {
  readonly #values = new SvelteMap<string, Value>();
  // Not reactive, since it is written while rendering.
  #requested: Record<string, string> = {};
  readonly #exists: (key: string) => boolean;

  /** `exists` says whether the project still has what a key stands for. */
  constructor(exists: (key: string) => boolean) {
    this.#exists = exists;
  }

  /** Undefined until the first answer arrives. An older version stands in while a newer one is on its way. */
  read(key: string, fetch: () => Promise<Value>, version: string = ''): Value | undefined {
    const requested = this.#requested;
    if (requested[key] !== version) {
      requested[key] = version;
      const isCurrent = (): boolean => requested === this.#requested && requested[key] === version;
      fetch().then(
        (value) => isCurrent() && this.set(key, value),
        (error: unknown) => {
          if (!isCurrent()) return;
          // An edit or a deletion overtook the request. That is no failure, and undo may bring the item back.
          if (this.#exists(key)) reportFailure(error);
          else delete requested[key];
        },
      );
    }
    return this.#values.get(key);
  }

  /** What is at hand, without asking for it. */
  peek(key: string): Value | undefined {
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
