/**
 * A value that is worked out in a task of its own, so that several plots never add up to one long block of the
 * window. `prepare` reads the reactive inputs and returns the work; work that is overtaken by a change is dropped.
 * Until it is done, or if there is none, the last value stands.
 */
export function deferred<Value>(prepare: () => (() => Value) | undefined): {
  readonly current: Value | undefined;
} {
  let current = $state.raw<Value>();
  $effect(() => {
    const work = prepare();
    if (!work) return;
    const timer = setTimeout(() => (current = work()));
    return () => clearTimeout(timer);
  });
  return {
    get current(): Value | undefined {
      return current;
    },
  };
}
