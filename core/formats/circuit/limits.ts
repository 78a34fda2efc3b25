/** What a netlist may grow to. A few lines can ask for any of these without end, so each is checked before the work. */
export const CIRCUIT_LIMITS = {
  /** Elements and instances, once all subcircuits are expanded. */
  elements: 10_000_000,
  /** Subcircuits inside one another, by definition or by use. */
  depth: 64,
  includeDepth: 16,
  includes: 5_000,
  /** Of files that are included more than once. */
  repeatedBytes: 2 ** 26,
  /** Brackets, and parameters that refer to others, inside one expression. */
  expressionDepth: 300,
  /** Terms that are evaluated for one value, and for the whole netlist. */
  termsOfValue: 100_000,
  terms: 50_000_000,
  /** Nodes of devices that are passed up through subcircuits, and the lines of one that is copied whole. */
  carried: 100_000,
} as const;
