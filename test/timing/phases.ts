// The time, the memory and the longest tasks of each thing that a spec does in the app.
import { descendantsOf, residentBytes } from '../support/processes.ts';
import { longestTasks } from './blocks.ts';

const SAMPLE_MS = 100;

/** Returns the function that stops watching, and gives the peak. */
function watchMemory(root) {
  let peak = 0;
  const sample = () =>
    (peak = Math.max(
      peak,
      [root, ...descendantsOf(root)].reduce((sum, pid) => sum + residentBytes(pid), 0),
    ));
  const timer = setInterval(sample, SAMPLE_MS).unref();
  return () => (clearInterval(timer), sample());
}

/** `phase` does a piece of work, and adds its figures to `phases`. */
export function phasesOf(ritz) {
  const phases = [];
  async function phase(name, work) {
    const peak = watchMemory(ritz.app.electron.process().pid);
    let seconds, result;
    const longest = await longestTasks(ritz.page, async () => {
      const start = performance.now();
      result = await work();
      seconds = (performance.now() - start) / 1000;
    });
    phases.push({ name, seconds, bytes: peak(), ...longest });
    console.log(`${name}: ${seconds.toFixed(1)} s`);
    return result;
  }
  return { phases, phase };
}
