import type { AnyMatrix } from '../linalg/types.ts';
import type { Ports } from '../models/attachments.ts';
import type { Channels } from '../models/kinds.ts';
import type { Setup } from '../models/mesh/setup.ts';
import type { Kind, Matrices, Model, Sampled } from '../models/model.ts';
import type { SamplingRule } from '../models/steps.ts';
import type { CircuitChoices, CircuitPlan } from './circuit-choices.ts';
import type { Layout, Meaning, StructurePlan } from './structures/types.ts';
import type { SampleChoices, SamplePlan } from './measured/choices.ts';

/** A matrix or scalar found in a file. */
export interface Variable {
  readonly name: string;
  readonly matrix: AnyMatrix;
  /** A flat list, held as a column: its role decides whether it is a column or a row. */
  readonly isVector?: boolean;
  /** Where its file says what it is. */
  readonly meaning?: Meaning;
}

/** Something in a file that is no real matrix. It stands in the way only if the model needs it. */
export interface Unreadable {
  readonly name: string;
  /** One or more sentences that name it, and say what to do. */
  readonly reason: string;
  /** A dense complex array, column-major: no matrix of a model, but perhaps samples of its response. */
  readonly complex?: {
    readonly dimensions: readonly number[];
    readonly re: Float64Array;
    readonly im: Float64Array;
  };
}

/** A saved model, in seconds, as matrices by role or as samples. */
export type Opened = { readonly ports: Ports; readonly notes: readonly string[] } & (
  | { readonly kind: Kind; readonly matrices: Matrices; readonly sampleTime?: number }
  | { readonly samples: Sampled }
);

/** A model that is one variable of a file, perhaps among others: MATLAB's `ss`, say. It can take no role. */
export interface SavedModel extends Unreadable {
  /** Such as "a saved ss object". */
  readonly what: string;
  /** Such as "6 states, 1 input, 2 outputs". */
  readonly size: string;
  open(choices: ImportChoices): Opened;
}

export type Item = Variable | Unreadable | SavedModel;

export interface ImportedModel {
  readonly model: Model;
  /** What was assumed or left out. */
  readonly notes: readonly string[];
}

/** A model that a file describes in terms of its own, and not as matrices that have yet to find their roles. */
export interface WholeModel {
  readonly kind: Kind;
  /** With all its channels. */
  build(choices: ImportChoices): ImportedModel;
  /** What the import dialog needs in order to offer the choices. */
  describe?(choices: ImportChoices): Partial<ImportPlan>;
  /** Whether a further file that it was read from has changed since. */
  isStale?(): boolean;
}

/** What a file, or a set of files, holds. */
export interface Contents {
  readonly format: string;
  readonly items: readonly Item[];
  /** Where there is one, it is the model, and the items are not. */
  readonly whole?: WholeModel;
  readonly layout?: Layout;
  /** What was assumed while reading. */
  readonly notes?: readonly string[];
}

export interface VariableSummary {
  readonly name: string;
  readonly rows: number;
  readonly cols: number;
  readonly sparse: boolean;
}

/** The user's choices on import. What is left out is guessed, where guessing is safe. */
export interface ImportChoices extends Channels, CircuitChoices, SampleChoices, Setup {
  /** Whether a structure without loads will do: any, or one from a finite-element program. It cannot be stored. */
  readonly portless?: 'any' | 'exports';
  /** Where a structure is loaded if neither its files nor `load` say. */
  readonly interface?: readonly string[];
  readonly kind?: Kind;
  /** Which saved model. An empty name asks for the one that the plain matrices make. */
  readonly variable?: string;
  /** Role to variable name. An empty name leaves the role out. */
  readonly map?: Readonly<Record<string, string>>;
  readonly sampleTime?: number;
  /** Take C = Bᵀ. */
  readonly collocated?: boolean;
  /** Take a matrix that holds a single triangle as symmetric. */
  readonly mirror?: boolean;
  /** End a time-varying model after this many steps. */
  readonly horizon?: number;
  /** The matrices are samples of a continuous time-varying model, to be made discrete by this rule. */
  readonly sampling?: SamplingRule;
}

/** What the import dialog shows: the variables, the role that each would take, and what stands in the way. */
export interface ImportPlan {
  readonly format: string;
  readonly variables: readonly VariableSummary[];
  readonly kind: Kind;
  readonly map: Readonly<Record<string, string>>;
  readonly sampleTime?: number;
  readonly notes: readonly string[];
  /** Whether a matrix holds a single triangle, so that `mirror` would change it. */
  readonly mirrorable?: boolean;
  readonly circuit?: CircuitPlan;
  /** Set where loads and sensors can be chosen. */
  readonly structure?: StructurePlan;
  /** The saved models to choose among, and the one that is taken. */
  readonly saved?: readonly Pick<SavedModel, 'name' | 'size'>[];
  readonly variable?: string;
  readonly samples?: SamplePlan;
  /** Why no model can be built with these choices. */
  readonly problem?: string;
}

export interface SignalLabel {
  readonly name: string;
  readonly unit: string;
}

/** Users' words for a model. They are kept beside it, so that changing them changes no content hash. */
export interface ModelLabels {
  readonly name: string;
  readonly inputs: readonly SignalLabel[];
  readonly outputs: readonly SignalLabel[];
}

export type ExportFormat =
  | 'mat'
  | 'matrix-market'
  | 'npz'
  | 'csv'
  | 'json'
  | 'matlab'
  | 'python'
  | 'spice'
  | 'touchstone'
  | 'fmu'
  | 'c'
  | 'modelica'
  | 'dmig'
  | 'output4'
  | 'abaqus';

export const EXPORT_FORMS = [
  'first-order',
  'structured',
  'dissipative',
  'impedance',
  'admittance',
  'scattering',
] as const;

/** The user's choices for the formats that run a model. */
export interface ExportSettings {
  /** The sample time of a C function, in seconds. */
  readonly step?: number;
  /** The numbers of a C function. The default is double. */
  readonly precision?: 'double' | 'single';
  /** Writes Padé approximants of this order in place of a continuous model's delays. */
  readonly pade?: number;
}

/** The folders of an FMU's binaries. */
export type FmuPlatform = 'linux64' | 'win64' | 'darwin64';

export interface ExportRequest extends ExportSettings {
  readonly model: Model;
  readonly labels: ModelLabels;
  /** First-order A, B, C, D and E, the kind's own matrices, or a network's Z, Y or S. */
  readonly form: (typeof EXPORT_FORMS)[number];
  readonly format: ExportFormat;
  /** For a format whose version or size is part of its file's name. */
  readonly fileName?: string;
  /** For a data format: what to write in place of the model's matrices. */
  readonly matrices?: Matrices;
  /** What the model was reduced from, and how well, in sentences. */
  readonly provenance?: readonly string[];
  /** The file's name without its extension, for a format that names things after it. */
  readonly stem?: string;
  /** For an FMU: the library that runs it, for the platforms that there is one for. */
  readonly libraries?: Readonly<Partial<Record<FmuPlatform, Uint8Array>>>;
}
