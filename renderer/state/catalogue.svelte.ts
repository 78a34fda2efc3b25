import type { ExampleInfo } from '../../core/examples/example.ts';
import type { MethodInfo } from '../../core/methods/method.ts';
import type { RecentProject } from '../../main/api.ts';
import type { KernelReport } from '../../native-worker/jobs.ts';

/** What the app offers, whichever project is open. */
class Catalogue {
  version = $state('');
  methods = $state.raw<readonly MethodInfo[]>([]);
  examples = $state.raw<readonly ExampleInfo[]>([]);
  recent = $state.raw<readonly RecentProject[]>([]);
  kernel = $state.raw<KernelReport>();

  method(id: string): MethodInfo | undefined {
    return this.methods.find((method) => method.id === id);
  }

  example(id: string): ExampleInfo | undefined {
    return this.examples.find((example) => example.id === id);
  }
}

export const catalogue = new Catalogue();
