/** Gathers many changes into one message: it is sent a moment after the first of them, or at once by `flush`. */
export class Updates {
  readonly #send: () => void;
  readonly #milliseconds: number;
  #timer?: NodeJS.Timeout;

  constructor(milliseconds: number, send: () => void) {
    this.#milliseconds = milliseconds;
    this.#send = send;
  }

  request(): void {
    this.#timer ??= setTimeout(() => this.flush(), this.#milliseconds);
  }

  flush(): void {
    if (!this.#timer) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#send();
  }
}
