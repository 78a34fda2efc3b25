import { buildApp, buildCommandLine } from '../build.ts';

/** `npm run build [-- cli]` */
export async function main([part]: readonly string[]): Promise<number> {
  await (part === 'cli' ? buildCommandLine() : buildApp());
  return 0;
}
