import type { BrowserWindow } from 'electron';
import { Cancelled } from '../core/errors.ts';
import { ProjectError } from '../db/faults.ts';
import { Gone } from '../db/storage.ts';
import type { Events } from './api.ts';
import { eventChannel } from './channels.ts';
import { describeError } from './describe-error.ts';
import { sendLargeArrays } from './pieces.ts';

type Notice = Events['notice'];

/** By cancelling, by deleting what the work was for, or by closing the project. */
const endedByUser = (error: unknown): boolean =>
  error instanceof Cancelled ||
  error instanceof Gone ||
  (error instanceof ProjectError && error.fault === 'closed');

/** Sends events to the window. */
export class Messenger {
  readonly #window: BrowserWindow;
  /** Notices from before the page was listening. */
  #early?: Notice[] = [];

  constructor(window: BrowserWindow) {
    this.#window = window;
  }

  send<Name extends keyof Events>(name: Name, payload: Events[Name]): void {
    if (!this.#window.isDestroyed()) this.#window.webContents.send(eventChannel(name), payload);
  }

  /** Sends the large arrays of some data ahead, and returns what is left of it to be sent. */
  sendAhead<Data>(data: Data): Promise<Data> {
    return sendLargeArrays(data, (piece) => this.send('piece', piece));
  }

  notify(level: Notice['level'], text: string): void {
    if (this.#early) this.#early.push({ level, text });
    else this.send('notice', { level, text });
  }

  pageIsListening(): void {
    for (const notice of this.#early ?? []) this.send('notice', notice);
    this.#early = undefined;
  }

  /** Carries out work that no request waits for, and tells of its failure, unless the user ended it. */
  inBackground(work: () => unknown, subject?: string): void {
    void (async () => work())().catch((error: unknown) => {
      if (endedByUser(error)) return;
      this.notify('error', `${subject ? `${subject}: ` : ''}${describeError(error)}`);
    });
  }
}
