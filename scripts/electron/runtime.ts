import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../core/errors.ts';
import { cacheDirectory } from '../../native-worker/paths.ts';
import { provisionAsync } from '../../native-worker/provision.ts';
import { installOfficial, OFFICIAL_VERSION, officialExecutable } from './official.ts';
import { installPinned, PINNED_VERSION } from './pinned.ts';

export interface Runtime {
  readonly version: string;
  /** The unpacked distribution. */
  readonly folder: string;
  readonly executable: string;
  readonly pinned: boolean;
}

const PLATFORM = `${process.platform}-${process.arch}`;
const OFFICIAL_NAME = `electron-${OFFICIAL_VERSION}-${PLATFORM}`;
const PINNED_NAME = `electron-${PINNED_VERSION}-pinned-${PLATFORM}`;

const isCached = (name: string): boolean => existsSync(join(cacheDirectory(), name));

async function officialRuntime(): Promise<Runtime> {
  const home = await provisionAsync(OFFICIAL_NAME, installOfficial);
  return {
    version: OFFICIAL_VERSION,
    folder: join(home, 'dist'),
    executable: officialExecutable(home),
    pinned: false,
  };
}

async function pinnedRuntime(): Promise<Runtime> {
  const folder = await provisionAsync(PINNED_NAME, installPinned);
  return { version: PINNED_VERSION, folder, executable: join(folder, 'electron'), pinned: true };
}

/** The official Electron, or on linux-x64 the pinned one where that cannot be downloaded. */
export async function electronRuntime(): Promise<Runtime> {
  if (isCached(PINNED_NAME) && !isCached(OFFICIAL_NAME)) return pinnedRuntime();
  try {
    return await officialRuntime();
  } catch (error) {
    const failure = `Electron ${OFFICIAL_VERSION} could not be downloaded: ${messageOf(error)}.`;
    if (PLATFORM !== 'linux-x64') throw new Error(failure, { cause: error });
    console.error(
      `${failure}\nTaking the pinned Electron ${PINNED_VERSION} from npm instead. This happens once…`,
    );
    return pinnedRuntime();
  }
}
