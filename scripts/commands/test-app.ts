import { PLAYWRIGHT, runNode } from '../child.ts';

/** `npm run test:app [-- FILE, and Playwright's options]` */
export function main(args: readonly string[]): Promise<number> {
  return runNode(PLAYWRIGHT, ['test', ...args]);
}
