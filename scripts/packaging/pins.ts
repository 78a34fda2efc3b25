// What an installer brings: packages with pinned versions and hashes.
import { createHash } from 'node:crypto';
import { messageOf } from '../../core/errors.ts';
import PINS from './pins.json' with { type: 'json' };

export interface Target {
  readonly platform: NodeJS.Platform;
  readonly arch: string;
}

export interface NpmPin {
  readonly name: string;
  readonly version: string;
  readonly integrity: string;
}

interface LibraryPin {
  readonly name: string;
  readonly version: string;
  readonly sha256: string;
}

export interface DebianPins {
  readonly from: 'debian';
  readonly packages: readonly (LibraryPin & { readonly source: string })[];
}

export interface CondaPins {
  readonly from: 'conda-forge';
  /** conda's name for the system. */
  readonly subdir: string;
  /** With all that they depend on. `licence` is an SPDX expression. */
  readonly packages: readonly (LibraryPin & { readonly build: string; readonly licence: string })[];
}

export interface Pins {
  /** A package that holds a stock Node. */
  readonly node: NpmPin;
  readonly libraries: DebianPins | CondaPins;
}

/** The official Electron, with the hashes from its npm package. That package itself needs a newer Node than Ritz does. */
export const ELECTRON: { readonly version: string; readonly checksums: Readonly<Record<string, string>> } =
  PINS.electron;

/** A package that holds the texts of licences, by their SPDX names. */
export const LICENCE_TEXTS: NpmPin = PINS.licenceTexts;

export const sha256 = (bytes: Uint8Array | string): string =>
  createHash('sha256').update(bytes).digest('hex');

export function pinsOf({ platform, arch }: Target): Pins {
  const pins = (PINS.systems as Record<string, Pins | undefined>)[`${platform}-${arch}`];
  if (pins) return pins;
  throw new Error(
    `Nothing is pinned for ${platform}-${arch}. Installers are for ${Object.keys(PINS.systems).join(', ')}.`,
  );
}

export function checkLibrary(pin: LibraryPin, bytes: Uint8Array): void {
  if (sha256(bytes) !== pin.sha256)
    throw new Error(`${pin.name} is not the pinned package: its hash is ${sha256(bytes)}.`);
}

/** `remedy` says how to mend a download that fails. */
export function downloading(remedy: string, download: () => void): void {
  try {
    download();
  } catch (error) {
    throw new Error(`The pinned libraries could not be had: ${messageOf(error)}. ${remedy}`, {
      cause: error,
    });
  }
}
