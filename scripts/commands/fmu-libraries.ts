import { gatherFmuLibraries } from '../../native-worker/fmu/libraries.ts';

/** `node scripts/run.js fmu-libraries FOLDER`: builds the FMU's library for every system, for installers made elsewhere. */
export function main([folder]: readonly string[]): number {
  if (!folder) throw new Error('Name the folder for the libraries.');
  const missing = gatherFmuLibraries(folder);
  for (const sentence of missing) console.error(sentence);
  return Number(missing.length > 0);
}
