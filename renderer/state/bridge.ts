import type { Bridge } from '../../main/api.ts';

/** The window's only way out. What is sent must be plain data: take a `$state.snapshot` of deep state first. */
export const ritz = (globalThis as unknown as { ritz: Bridge }).ritz;
