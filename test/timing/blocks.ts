// How long the window is kept from answering.
import { once } from 'node:events';
import { expect } from '../support/app.ts';

/** Until the page has drawn nothing new for a while: plots are drawn after the click that asks for them. */
export const settled = (page) =>
  page.evaluate(
    () =>
      new Promise((resolve) => {
        let timer;
        const observer = new MutationObserver(wait);
        function wait() {
          clearTimeout(timer);
          timer = setTimeout(() => resolve(observer.disconnect()), 500);
        }
        observer.observe(document.querySelector('main'), { childList: true, subtree: true });
        wait();
      }),
  );

/** In milliseconds, from Chromium's own trace of the tasks that each thread ran. */
export async function longestTasks(page, work) {
  const session = await page.context().newCDPSession(page);
  const batches = [];
  session.on('Tracing.dataCollected', ({ value }) => batches.push(value));
  await session.send('Tracing.start', { traceConfig: { includedCategories: ['toplevel'] } });
  await work();
  const [[{ dataLossOccurred }]] = await Promise.all([
    once(session, 'Tracing.tracingComplete'),
    session.send('Tracing.end'),
  ]);
  expect(dataLossOccurred, 'the trace overflowed').toBe(false);
  await session.detach();
  const events = batches.flat();
  function longestOn(thread) {
    const named = events.filter(({ name, args }) => name === 'thread_name' && args.name === thread);
    const tasks = events.filter(({ dur, tid }) => dur && named.some((one) => one.tid === tid));
    expect(tasks.length, `tasks of ${thread}`).toBeGreaterThan(0);
    const longest = (key) => tasks.reduce((most, task) => Math.max(most, task[key] ?? 0), 0) / 1000;
    return { elapsed: longest('dur'), processor: longest('tdur') };
  }
  // Input reaches the page through the main process, so that must not be held up either.
  return { page: longestOn('CrRendererMain'), main: longestOn('CrBrowserMain') };
}
