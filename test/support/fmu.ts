// A host for an FMU 2.0, which calls its real binary.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import koffi from 'koffi';
import { onTestFinished } from 'vitest';

const BINARY = {
  linux: 'linux64/ritz_model.so',
  win32: 'win64/ritz_model.dll',
  darwin: 'darwin64/ritz_model.dylib',
}[process.platform];

const [HANDLE, REFERENCES, REALS] = ['void *', 'const uint32_t *', 'double *'];

/** What each takes after the instance. */
const PARAMETERS = {
  SetupExperiment: ['int', 'double', 'double', 'int', 'double'],
  EnterInitializationMode: [],
  ExitInitializationMode: [],
  EnterContinuousTimeMode: [],
  Reset: [],
  GetReal: [REFERENCES, 'size_t', REALS],
  SetReal: [REFERENCES, 'size_t', REALS],
  DoStep: ['double', 'double', 'int'],
  SetContinuousStates: [REALS, 'size_t'],
  GetDerivatives: [REALS, 'size_t'],
  GetDirectionalDerivative: [REFERENCES, 'size_t', REFERENCES, 'size_t', REALS, REALS],
  GetFMUstate: ['_Inout_ void **'],
  SetFMUstate: [HANDLE],
  FreeFMUstate: ['_Inout_ void **'],
};

/** Unpacks the FMU into `folder`, as a simulator does. */
export function openFmu(path: string, folder: string) {
  const files = unzipSync(readFileSync(path));
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  const xml = new TextDecoder().decode(files['modelDescription.xml']);
  // Windows cannot delete a library that is loaded.
  const library = koffi.load(join(folder, 'binaries', BINARY));
  const open = [];
  const free = library.func('void fmi2FreeInstance(void *)');
  onTestFinished(() => (open.forEach((each) => free(each)), library.unload()));
  const create = library.func(
    'void *fmi2Instantiate(const char *, int, const char *, const char *, void *, int, int)',
  );
  const referencesOf = (causality) =>
    Uint32Array.from(
      xml.matchAll(new RegExp(`valueReference="(\\d+)"[^>]*causality="${causality}"`, 'g')),
      ([, reference]) => Number(reference),
    );
  const [inputs, outputs] = ['input', 'output'].map(referencesOf);

  /** Null if the FMU refuses. Every call on the instance throws unless it returns fmi2OK. */
  function instantiate(
    mode: 'model exchange' | 'co-simulation',
    { guid = /guid="(.*?)"/.exec(xml)[1], uri = pathToFileURL(join(folder, 'resources')).href } = {},
  ) {
    const handle = create('test', Number(mode === 'co-simulation'), guid, uri, null, 0, 0);
    if (!handle) return null;
    open.push(handle);
    const call = Object.fromEntries(
      Object.entries(PARAMETERS).map(([name, types]) => {
        const bound = library.func(`int fmi2${name}(${[HANDLE, ...types].join(', ')})`);
        const checked = (...values) => {
          const status = bound(handle, ...values);
          if (status !== 0) throw new Error(`fmi2${name} returned ${status}.`);
        };
        return [name, checked];
      }),
    );
    call.SetupExperiment(0, 0, 0, 0, 0);
    call.EnterInitializationMode();
    call.ExitInitializationMode();
    return {
      ...call,
      setInputs: (values) => call.SetReal(inputs, inputs.length, Float64Array.from(values)),
      outputs() {
        const values = new Float64Array(outputs.length);
        call.GetReal(outputs, outputs.length, values);
        return [...values];
      },
    };
  }
  return { names: Object.keys(files), xml, library, inputs, outputs, instantiate };
}
