import { messageOf } from '../../core/errors.ts';
import type { SampleChoices } from '../../core/formats/measured/choices.ts';
import type { CircuitChoices } from '../../core/formats/circuit-choices.ts';
import type { ImportChoices, ImportPlan } from '../../core/formats/types.ts';
import type { Kind } from '../../core/models/model.ts';
import { KINDS } from '../../core/models/roles.ts';
import { SAMPLING_RULES } from '../../core/models/steps.ts';
import type { Field } from '../../core/options.ts';
import { formField, SAMPLE_TIME } from '../forms/fields.ts';
import { readForm, type Texts } from '../forms/values.ts';
import { ritz } from '../state/bridge.ts';
import { RAYLEIGH_FIELDS, setupFields, splitSetup } from '../structures/setup-fields.ts';

const channels = (key: string, title: string): Field =>
  formField({ key, title, type: 'numbers', description: 'Such as 1, 3. Empty keeps all.', advanced: true });

const CHANNELS = [channels('inputs', 'Inputs to keep'), channels('outputs', 'Outputs to keep')];
const INPUT_COUNT = formField({
  key: 'inputCount',
  title: 'Inputs',
  type: 'integer',
  minimum: 1,
  description: 'The entries run row by row through a matrix with this many columns.',
});
const REFERENCE = formField({
  key: 'z0',
  title: 'Reference impedance',
  type: 'number',
  unit: 'Ω',
  description: 'Of S. Empty goes by the file, or else takes 50.',
});
const STEPS = [
  formField({
    key: 'horizon',
    title: 'Horizon',
    type: 'integer',
    minimum: 1,
    description: 'Steps after which it ends. Empty goes by the file, or else makes it periodic.',
  }),
  formField({
    key: 'sampling',
    title: 'Sampling',
    type: 'choice',
    choices: SAMPLING_RULES,
    description: 'Only for samples of a continuous A(t), B(t) and C(t): the rule that makes them discrete.',
    advanced: true,
  }),
];

/** The user's choices for an import, and the plan that they lead to. */
export class ImportForm {
  kind = $state<Kind>();
  variable = $state<string>();
  map = $state.raw<Readonly<Texts>>({});
  samples = $state.raw<SampleChoices>({});
  circuit = $state.raw<CircuitChoices>({});
  collocated = $state(false);
  mirror = $state(false);
  texts = $state.raw<Readonly<Texts>>({});

  plan = $state.raw<ImportPlan>();
  /** Why the files cannot be read at all. */
  failure = $state('');
  planning = $state(true);
  #wanted = '';

  /** Whether the planned kind has all these roles. */
  has(...names: string[]): boolean {
    const roles = this.plan && !this.plan.circuit ? KINDS[this.plan.kind].roles : [];
    return names.every((name) => roles.some((role) => role.name === name));
  }

  readonly fields = $derived([
    ...(this.plan &&
    KINDS[this.plan.kind].allowsDiscreteTime &&
    !this.plan.structure &&
    !this.plan.circuit &&
    (this.plan.samples?.source ?? 'table') === 'table'
      ? [{ ...SAMPLE_TIME, default: this.plan.sampleTime, description: 'Leave it empty to go by the file.' }]
      : []),
    ...(this.plan?.structure ? setupFields(this.plan.structure) : []),
    ...(this.has('D', 'K') ? RAYLEIGH_FIELDS : []),
    ...(this.plan && KINDS[this.plan.kind].stepwise ? STEPS : []),
    ...(this.plan?.samples?.source === 'table' ? [INPUT_COUNT] : []),
    ...(this.plan?.samples?.source === 'network' || this.samples.parameter ? [REFERENCE] : []),
    ...CHANNELS,
  ]);

  readonly reading = $derived(readForm(this.fields, this.texts));

  get choices(): ImportChoices {
    const [setup, typed] = splitSetup(this.reading.options);
    return {
      ...typed,
      ...this.samples,
      ...this.circuit,
      ...(this.kind && { kind: this.kind }),
      ...(this.variable !== undefined && { variable: this.variable }),
      ...(Object.keys(this.map).length > 0 && { map: this.map }),
      ...(this.collocated && { collocated: true }),
      ...(this.mirror && { mirror: true }),
      ...setup,
    };
  }

  /** What a role is made from, where that is not a variable. */
  formulaFor(role: string): string | undefined {
    const { collocated, rayleigh, load, sense = load, dampingRatio } = this.choices;
    if (role === 'B' && load) return 'The loads';
    if (role.startsWith('C') && sense) return 'The sensors';
    if (role === 'D' && dampingRatio !== undefined) return 'Modal damping';
    if (role === 'C' && collocated) return 'Bᵀ';
    return role === 'D' && rayleigh ? 'αM + βK' : undefined;
  }

  /** While roles are still open the kind on show is kept, so that the table does not change under the user's hand. */
  assign(role: string, variable: string): void {
    if (this.plan?.problem) this.kind = this.plan.kind;
    this.variable ??= this.plan?.variable || undefined;
    this.map = { ...this.map, [role]: variable };
  }

  chooseVariable(name: string): void {
    [this.variable, this.kind, this.map] = [name, undefined, {}];
  }

  chooseKind(kind: Kind): void {
    [this.kind, this.map, this.samples] = [kind, {}, {}];
  }

  /** Large files take a while, so choices made meanwhile wait, and only the latest of them is planned. */
  async replan(paths: string[], choices: ImportChoices): Promise<void> {
    const [busy, wanted] = [this.planning && this.#wanted !== '', JSON.stringify(choices)];
    if (busy || wanted === this.#wanted) return;
    [this.planning, this.#wanted] = [true, wanted];
    try {
      [this.plan, this.failure] = [await ritz.planImport({ paths, choices }), ''];
    } catch (error) {
      this.failure = messageOf(error);
    }
    this.planning = false;
    await this.replan(paths, this.choices);
  }
}
