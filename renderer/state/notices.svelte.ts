import { Cancelled, messageOf } from '../../core/errors.ts';
import type { Events } from '../../main/api.ts';

type Level = Events['notice']['level'];

export interface Notice {
  readonly id: number;
  readonly level: Level;
  readonly text: string;
  readonly action?: { readonly label: string; readonly run: () => unknown };
}

/** Information fades after this long. Warnings and errors stay until they are dismissed. */
const INFO_MILLISECONDS = 7000;
const MOST_SHOWN = 3;

class Notices {
  all = $state.raw<readonly Notice[]>([]);
  #lastId = 0;

  show(level: Level, text: string, action?: Notice['action']): void {
    const id = ++this.#lastId;
    const kept = this.all.filter((old) => old.text !== text && (old.level !== 'info' || level !== 'info'));
    this.all = [...kept, { id, level, text, action }].slice(-MOST_SHOWN);
    if (level === 'info') setTimeout(() => this.dismiss(id), INFO_MILLISECONDS);
  }

  dismiss(id: number): void {
    this.all = this.all.filter((notice) => notice.id !== id);
  }
}

export const notices = new Notices();

export function reportFailure(error: unknown): void {
  // Only its message crosses from the main process. The user who cancelled needs no telling.
  if (messageOf(error) !== new Cancelled().message) notices.show('error', messageOf(error));
}

/** Waits for a request. If it fails, the user is told why, and the result is undefined. */
export async function attempt<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    reportFailure(error);
    return undefined;
  }
}
