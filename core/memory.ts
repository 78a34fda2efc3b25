import { MemoryShortage } from './errors.ts';
import { significant } from './significant.ts';

let limit = Infinity;

/** Sets how many bytes this thread's jobs may plan to use. */
export function useMemoryLimit(bytes: number): void {
  limit = bytes;
}

const formatGiB = (bytes: number): string => `${significant(bytes / 2 ** 30, 2)} GiB`;

/** Refuses work that cannot fit, before anything is allocated for it. `advice` says what would fit. */
export function requireMemory(bytes: number, work: string, advice: string): void {
  if (bytes <= limit) return;
  throw new MemoryShortage(
    `${work} would need about ${formatGiB(bytes)} of memory, but there are ${formatGiB(limit)}. ${advice}`,
  );
}
