import type { Kernel } from '../core/linalg/kernel.ts';

/** The same kernel, which also tells of each sparse factorisation: on a large model, they are what takes the time. */
export const countingFactors = (kernel: Kernel, onFactor: () => void): Kernel => ({
  ...kernel,
  sparseFamily(...given) {
    const family = kernel.sparseFamily(...given);
    return {
      ...family,
      factor(...member) {
        const factor = family.factor(...member);
        onFactor();
        return factor;
      },
      *factorEach(...members) {
        for (const factor of family.factorEach(...members)) {
          onFactor();
          yield factor;
        }
      },
    };
  },
});
