// The shared memory through which a thread hands tasks to its pool. It needs no event loop on either side.
import { deserialize, serialize } from 'node:v8';
import { messageOf } from '../../core/errors.ts';

const SLOTS = 256;
const SLOT_BYTES = 2048;
const [FREE, QUEUED, RUNNING, DONE] = [0, 1, 2, 3];
/** Counters: tasks ever posted, and threads that are serving. */
const [POSTED, SERVING] = [0, 1];

/** What a task returned, or why it did not. */
export type Reply<Result> = { readonly result: Result } | { readonly fault: string };

/** A slot holds a request until a thread claims it, and then the reply. Both are small plain values. */
export class TaskBoard<Request, Result> {
  readonly memory: SharedArrayBuffer;
  private readonly counters: Int32Array;
  private readonly states: Int32Array;
  private readonly serials: Int32Array;
  private readonly payloads: Uint8Array;

  constructor(memory: SharedArrayBuffer = new SharedArrayBuffer(8 + SLOTS * (8 + SLOT_BYTES))) {
    this.memory = memory;
    this.counters = new Int32Array(memory, 0, 2);
    this.states = new Int32Array(memory, 8, SLOTS);
    this.serials = new Int32Array(memory, 8 + 4 * SLOTS, SLOTS);
    this.payloads = new Uint8Array(memory, 8 + 8 * SLOTS);
  }

  get servingThreads(): number {
    return Atomics.load(this.counters, SERVING);
  }

  get queuedTasks(): number {
    return this.states.filter((state) => state === QUEUED).length;
  }

  /** The slot of the task, or undefined if the board is full. Only the board's owner posts. */
  post(request: Request): number | undefined {
    const slot = this.states.indexOf(FREE);
    if (slot < 0) return undefined;
    this.write(slot, request);
    this.serials[slot] = Atomics.load(this.counters, POSTED);
    Atomics.store(this.states, slot, QUEUED);
    Atomics.add(this.counters, POSTED, 1);
    Atomics.notify(this.counters, POSTED, 1);
    return slot;
  }

  /** Takes a task back, unless a thread has claimed it. */
  withdraw(slot: number): boolean {
    return Atomics.compareExchange(this.states, slot, QUEUED, FREE) === QUEUED;
  }

  isDone(slot: number): boolean {
    return Atomics.load(this.states, slot) === DONE;
  }

  /** The reply, if it comes within this time. Taking it frees the slot. */
  collect(slot: number, milliseconds: number): Reply<Result> | undefined {
    const state = Atomics.load(this.states, slot);
    if (state !== DONE) Atomics.wait(this.states, slot, state, milliseconds);
    if (Atomics.load(this.states, slot) !== DONE) return undefined;
    const reply = this.read(slot) as Reply<Result>;
    Atomics.store(this.states, slot, FREE);
    return reply;
  }

  /** Makes this thread carry out tasks for as long as it lives. */
  serve(carryOut: (request: Request) => Result): never {
    let claimed: number | undefined;
    // The owner may be blocked, and so cannot hear of this thread's end through its event loop.
    process.on('exit', () => {
      Atomics.sub(this.counters, SERVING, 1);
      if (claimed !== undefined) this.reply(claimed, { fault: 'it ended before its task did' });
    });
    Atomics.add(this.counters, SERVING, 1);
    for (;;) {
      claimed = this.claim();
      this.perform(claimed, carryOut);
      claimed = undefined;
    }
  }

  /** Carries out the oldest task on this thread. False if none is waiting. */
  help(carryOut: (request: Request) => Result): boolean {
    const slot = this.claimOldest();
    if (slot !== undefined) this.perform(slot, carryOut);
    return slot !== undefined;
  }

  private perform(slot: number, carryOut: (request: Request) => Result): void {
    try {
      this.reply(slot, { result: carryOut(this.read(slot) as Request) });
    } catch (error) {
      this.reply(slot, { fault: messageOf(error).slice(0, SLOT_BYTES / 4) });
    }
  }

  private claimOldest(): number | undefined {
    for (;;) {
      let oldest = -1;
      for (let slot = 0; slot < SLOTS; slot++) {
        if (Atomics.load(this.states, slot) !== QUEUED) continue;
        if (oldest < 0 || this.serials[slot] < this.serials[oldest]) oldest = slot;
      }
      if (oldest < 0) return undefined;
      if (Atomics.compareExchange(this.states, oldest, QUEUED, RUNNING) === QUEUED) return oldest;
    }
  }

  private claim(): number {
    for (;;) {
      const posted = Atomics.load(this.counters, POSTED);
      const slot = this.claimOldest();
      if (slot !== undefined) return slot;
      Atomics.wait(this.counters, POSTED, posted);
    }
  }

  private reply(slot: number, reply: Reply<Result>): void {
    this.write(slot, reply);
    Atomics.store(this.states, slot, DONE);
    Atomics.notify(this.states, slot);
  }

  private payload(slot: number): Uint8Array {
    return this.payloads.subarray(slot * SLOT_BYTES, (slot + 1) * SLOT_BYTES);
  }

  private write(slot: number, value: unknown): void {
    this.payload(slot).set(serialize(value));
  }

  private read(slot: number): unknown {
    return deserialize(this.payload(slot));
  }
}
