import { loadKernel } from '../../native-worker/kernel.ts';

const wanted = process.env.RITZ_KERNEL;
const report = loadKernel({ threads: 1 });
if (report.kernel !== wanted) {
  throw new Error(`These tests need the ${wanted} kernel, which did not load: ${report.fallbackReason}`);
}
