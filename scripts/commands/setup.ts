import { setUpTests } from '../setup.ts';

/** `npm run setup` */
export async function main(): Promise<number> {
  await setUpTests();
  return 0;
}
