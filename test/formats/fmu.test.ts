// The exported FMU, through its real binary. `npm run test:windows` runs this file on the Windows library too.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { fromRows } from '../../core/linalg/matrix.ts';
import { withDelays } from '../../core/models/delays.ts';
import { discretize } from '../../core/models/discretize.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { saveModel } from '../../native-worker/files/export.ts';
import { gatherFmuLibraries } from '../../native-worker/fmu/libraries.ts';
import { largestGap, stepsAt, twoByTwo } from '../support/closed-form.ts';
import { openFmu } from '../support/fmu.ts';

const root = mkdtempSync(join(tmpdir(), 'ritz-fmu-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

const PLAIN = { name: 'Plain', inputs: [], outputs: [] };
const U = [1, -0.5];

function exported(model, settings = {}) {
  // A simulator's folder may have any name, which reaches the library percent-encoded.
  const folder = mkdtempSync(join(root, 'für 100% 模型 '));
  const path = join(folder, 'model.fmu');
  const warnings = saveModel(path, { model, labels: PLAIN, form: 'first-order', format: 'fmu', ...settings });
  return { ...openFmu(path, folder), warnings };
}

test('co-simulation gives the step response, at steps of any length', () => {
  const instance = exported(twoByTwo()).instantiate('co-simulation');
  instance.setInputs(U);
  let t = 0;
  for (const h of [...new Array(50).fill(0.01), 0.01 + 1e-10, 1e-7, 0.3, 2, 0, 40]) {
    expect(largestGap(instance.outputs(), stepsAt(U, t))).toBeLessThan(1e-13);
    instance.DoStep(t, h, 1);
    t += h;
  }
  expect(largestGap(instance.outputs(), stepsAt(U, t))).toBeLessThan(1e-13);
});

test('model exchange gives the step response, with the host’s own integrator', () => {
  const instance = exported(twoByTwo()).instantiate('model exchange');
  instance.EnterContinuousTimeMode();
  instance.setInputs(U);
  const slope = (x) => {
    const rates = new Float64Array(3);
    instance.SetContinuousStates(x, 3);
    instance.GetDerivatives(rates, 3);
    return rates;
  };
  const h = 1e-3;
  for (let k = 1, x = new Float64Array(3); k <= 1000; k++) {
    const ahead = (share, rates) => x.map((value, i) => value + share * h * rates[i]);
    const a = slope(x);
    const b = slope(ahead(0.5, a));
    const c = slope(ahead(0.5, b));
    const d = slope(ahead(1, c));
    x = ahead(
      1 / 6,
      a.map((_, i) => a[i] + 2 * b[i] + 2 * c[i] + d[i]),
    );
    instance.SetContinuousStates(x, 3);
    if (k % 100 === 0) expect(largestGap(instance.outputs(), stepsAt(U, k * h))).toBeLessThan(1e-9);
  }
});

test('a slow mode keeps its digits beside one that is 10¹² times as fast', () => {
  const stiff = stateSpace({
    A: fromRows([
      [-1e-3, 0],
      [0, -1e9],
    ]),
    B: fromRows([[1e-3], [1e9]]),
    C: fromRows([[1, 1]]),
  });
  const instance = exported(stiff).instantiate('co-simulation');
  instance.setInputs([1]);
  instance.DoStep(0, 100, 1);
  expect(instance.outputs()[0]).toBeCloseTo(2 - Math.exp(-0.1), 13);
});

test('goes back to a saved state, resets, and gives derivatives', () => {
  const { instantiate, inputs, outputs } = exported(twoByTwo());
  const [instance, saved] = [instantiate('co-simulation'), [null]];
  instance.setInputs(U);
  instance.DoStep(0, 0.2, 1);
  instance.GetFMUstate(saved);
  instance.setInputs([7, 7]);
  instance.DoStep(0.2, 1, 0);
  instance.SetFMUstate(saved[0]);
  instance.FreeFMUstate(saved);
  expect(largestGap(instance.outputs(), stepsAt(U, 0.2))).toBeLessThan(1e-13);
  const column = new Float64Array(2);
  instance.GetDirectionalDerivative(outputs, 2, inputs, 2, Float64Array.of(2, 0), column);
  expect([...column]).toEqual([0.5, 0]);
  instance.Reset();
  expect(instance.outputs()).toEqual([0, 0]);
});

test('a discrete model samples and holds, with its delays, whatever the simulator’s step', () => {
  const delays = { inputs: [0.3, 0], outputs: [0, 0.1] };
  const { instantiate, xml } = exported(
    withDelays(discretize(twoByTwo(), { rule: 'zoh', sampleTime: 0.1 }), delays),
  );
  expect([xml.includes('<ModelExchange'), instantiate('model exchange')]).toEqual([false, null]);
  for (const quarters of [1, 4, 10]) {
    const instance = instantiate('co-simulation');
    instance.setInputs(U);
    for (let k = 0; k < 60; k += quarters) {
      expect(largestGap(instance.outputs(), stepsAt(U, 0.1 * Math.floor(k / 4), delays))).toBeLessThan(1e-13);
      instance.DoStep(k * 0.025, quarters * 0.025, 1);
    }
  }
});

test('continuous delays are refused, unless Padé approximants are asked for', () => {
  const delays = { inputs: [0.05, 0.05], outputs: [0, 0] };
  const model = withDelays(twoByTwo(), delays);
  expect(() => exported(model)).toThrow(/An FMU cannot hold the model’s delays/);
  const { instantiate, warnings, xml } = exported(model, { pade: 6 });
  for (const text of [warnings[0], xml]) expect(text).toContain('Padé approximants of order 6');
  const instance = instantiate('co-simulation');
  instance.setInputs(U);
  instance.DoStep(0, 1, 1);
  expect(largestGap(instance.outputs(), stepsAt(U, 1, delays))).toBeLessThan(1e-9);
});

test('the library refuses another GUID, a missing resource, and calls that make no sense', () => {
  const { instantiate, xml } = exported(twoByTwo());
  const guid = /guid="(.*?)"/.exec(xml)[1];
  for (const other of [guid.replace(/\w/, 'z'), guid.slice(0, -1), `${guid} `, ''])
    expect(instantiate('co-simulation', { guid: other })).toBeNull();
  expect(instantiate('co-simulation', { uri: 'file:///no/such%2' })).toBeNull();
  const instance = instantiate('co-simulation');
  expect(() => instance.GetReal(Uint32Array.of(10), 1, new Float64Array(1))).toThrow('returned 3');
  expect(() => instance.SetReal(Uint32Array.of(2), 1, new Float64Array(1))).toThrow('returned 3');
  expect(() => instance.GetDerivatives(new Float64Array(2), 2)).toThrow('returned 3');
  for (const h of [-1, NaN, Infinity]) expect(() => instance.DoStep(0, h, 1)).toThrow('returned 3');
});

test('the library has all 44 functions of the standard', () => {
  const names = `GetTypesPlatform GetVersion SetDebugLogging Instantiate FreeInstance SetupExperiment
    EnterInitializationMode ExitInitializationMode Terminate Reset GetReal GetInteger GetBoolean GetString SetReal
    SetInteger SetBoolean SetString GetFMUstate SetFMUstate FreeFMUstate SerializedFMUstateSize SerializeFMUstate
    DeSerializeFMUstate GetDirectionalDerivative EnterEventMode NewDiscreteStates EnterContinuousTimeMode
    CompletedIntegratorStep SetTime SetContinuousStates GetDerivatives GetEventIndicators GetContinuousStates
    GetNominalsOfContinuousStates SetRealInputDerivatives GetRealOutputDerivatives DoStep CancelStep GetStatus
    GetRealStatus GetIntegerStatus GetBooleanStatus GetStringStatus`.split(/\s+/);
  const { library } = exported(twoByTwo());
  expect(names.map((name) => library.func(`int fmi2${name}()`))).toHaveLength(44);
});

test('names stay text, and differ', () => {
  const labels = {
    name: '"/><evil a="&',
    inputs: [
      { name: 'x1', unit: 'N<m' },
      { name: 'x1', unit: '' },
    ],
    outputs: [
      { name: 'a\nb\u0000', unit: 'N<m' },
      { name: 'time', unit: '' },
    ],
  };
  const { xml } = exported(twoByTwo(), { labels, provenance: ['Reduced from <it>.'] });
  expect(xml).not.toMatch(/<evil|<it>|N<m/);
  expect(xml).toContain('modelName="&quot;/&gt;&lt;evil a=&quot;&amp;"');
  expect(xml.match(/<Unit name="N&lt;m"/g)).toHaveLength(1);
  const names = [...xml.matchAll(/<ScalarVariable name="(.*?)"/g)].map(([, name]) => name);
  expect(names.slice(0, 5)).toEqual(['x1', 'x1_2', 'a b', 'time_2', 'x1_3']);
});

test('says which system’s library is missing, and writes no FMU without any', ({ onTestFinished }) => {
  const folder = join(root, 'libraries');
  gatherFmuLibraries(folder);
  vi.stubEnv('RITZ_FMU_LIBRARIES', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const [other, name] = process.platform === 'darwin' ? ['Windows', 'dll'] : ['macOS', 'dylib'];
  rmSync(join(folder, `ritz_model.${name}`), { force: true });
  const { warnings, names } = exported(twoByTwo());
  expect(warnings.join()).toContain(`The FMU will not run on ${other}`);
  expect(names.join()).not.toContain(name);
  vi.stubEnv('RITZ_FMU_LIBRARIES', root);
  expect(() => exported(twoByTwo())).toThrow(/No FMU was written.*Linux.*Windows.*macOS/);
});
