import { app } from 'electron';
import { exampleInfos } from '../../core/examples/registry.ts';
import { methodInfos } from '../../core/methods/registry.ts';
import type { KernelReport } from '../../native-worker/jobs.ts';
import { askBeforeClosing } from '../closing.ts';
import type { Context } from '../context.ts';
import type { Handlers } from '../gateway.ts';

export function appHandlers({
  window,
  messenger,
  recent,
  workspace,
  jobs,
}: Context): Pick<Handlers, 'startup' | 'kernel' | 'cancelJob' | 'reportEdits'> {
  let kernel: KernelReport | undefined;
  let unappliedEdits = false;
  askBeforeClosing(window, () => unappliedEdits);
  return {
    startup() {
      messenger.pageIsListening();
      return {
        version: app.getVersion(),
        methods: methodInfos(),
        examples: exampleInfos(),
        recent: recent.list(),
        project: workspace.state(),
        jobs: jobs.list(),
      };
    },
    kernel: async () =>
      (kernel ??= await jobs.start('prompt', { title: 'Starting the kernel' }, (compute, job) =>
        compute.run('doctor', {}, job.control),
      )),
    cancelJob: ({ jobId }) => jobs.cancel(({ id }) => id === jobId),
    reportEdits: ({ unapplied }) => void (unappliedEdits = unapplied),
  };
}
