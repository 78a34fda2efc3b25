// What the app remembers between starts. Losing it loses no work, so a bad or unwritable file is not an error.
import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { InputError } from '../core/errors.ts';
import { writeAtomically } from '../native-worker/files/atomic.ts';

const shape = z.object({
  /** Paths of projects, the latest first. */
  recent: z.array(z.string()).catch([]),
  /** The project that was open when the app ended. */
  lastProject: z.string().optional().catch(undefined),
  /** Where the next file dialog starts. */
  folder: z.string().optional().catch(undefined),
  window: z
    .object({ x: z.int(), y: z.int(), width: z.int(), height: z.int(), maximized: z.boolean() })
    .optional()
    .catch(undefined),
});

type Values = Readonly<z.output<typeof shape>>;

function read(path: string): Values {
  try {
    return shape.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    return shape.parse({});
  }
}

export class Settings {
  values: Values;
  readonly #path: string;

  constructor(path: string) {
    this.#path = path;
    this.values = read(path);
  }

  update(changes: Partial<Values>): void {
    this.values = { ...this.values, ...changes };
    try {
      writeAtomically(this.#path, Buffer.from(JSON.stringify(this.values, null, 2)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
}
