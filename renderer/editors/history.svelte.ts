/** The values that an editor has held, for undo and redo. */
export class History<Value> {
  #values = $state.raw<readonly Value[]>([]);
  #position = $state(0);
  #lastTopic?: string;

  constructor(initial: Value) {
    this.reset(initial);
  }

  get value(): Value {
    return this.#values[this.#position];
  }

  get canUndo(): boolean {
    return this.#position > 0;
  }

  get canRedo(): boolean {
    return this.#position < this.#values.length - 1;
  }

  /** Changes in a row with the same topic, such as the keystrokes in one field, are undone together. */
  push(value: Value, topic?: string): void {
    if (topic === undefined || topic !== this.#lastTopic) this.#position++;
    this.#values = [...this.#values.slice(0, this.#position), value];
    this.#lastTopic = topic;
  }

  undo(): void {
    if (this.canUndo) this.#moveTo(this.#position - 1);
  }

  redo(): void {
    if (this.canRedo) this.#moveTo(this.#position + 1);
  }

  /** Back to the first value. Redo still leads forward again. */
  rewind(): void {
    this.#moveTo(0);
  }

  reset(value: Value): void {
    this.#values = [value];
    this.rewind();
  }

  #moveTo(position: number): void {
    this.#position = position;
    this.#lastTopic = undefined;
  }
}
