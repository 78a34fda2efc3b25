// Lays out one report, and sends back its bytes.
import { parentPort, workerData } from 'node:worker_threads';
import { renderReport } from '../report/report.ts';

export type ReportOrder = Parameters<typeof renderReport>;

parentPort?.postMessage(await renderReport(...(workerData as ReportOrder)));
