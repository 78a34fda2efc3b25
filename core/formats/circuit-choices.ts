// What a user chooses of a netlist or of a file of parasitics.

export type Corner = 'min' | 'typ' | 'max';

export interface CircuitChoices {
  /** The nodes to keep. In a name, * stands for any text. */
  readonly pins?: readonly string[];
  readonly nets?: readonly string[];
  readonly subcircuit?: string;
  /** Each is a resistance or "open": for all pins, or after "NAME=" for some. Later ones win. */
  readonly termination?: readonly string[];
  /** Which of three values min:typ:max to take. */
  readonly corner?: Corner;
}

/** What the import dialog offers. */
export interface CircuitPlan {
  /** What can be chosen from, and which choice that is. A long list is cut short. */
  readonly offer: 'pins' | 'nets';
  readonly names: readonly string[];
  readonly total: number;
  /** Those that are kept if none is chosen. Of nets, none means all. */
  readonly defaults: readonly string[];
  readonly subcircuits: readonly string[];
  readonly subcircuit?: string;
  readonly hasCorners?: boolean;
}
