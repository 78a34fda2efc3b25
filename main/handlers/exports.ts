import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { app } from 'electron';
import { checkExport, checkHoldsMatrices, EXPORT_FORMATS } from '../../core/formats/export-formats.ts';
import { basisOf } from '../../jobs/basis.ts';
import { controllerOf } from '../../jobs/controller.ts';
import { gramiansOf } from '../../jobs/gramians.ts';
import { checkWritable, writeAtomically } from '../../native-worker/files/atomic.ts';
import { distFile } from '../../native-worker/paths.ts';
import { provenanceOf } from '../../views/provenance.ts';
import type { Context } from '../context.ts';
import type { Handlers } from '../gateway.ts';
import type { ReportOrder } from '../report-thread.ts';

/** Laying out a long report takes seconds, for which the main process must not stand still. */
async function renderOnThread(order: ReportOrder): Promise<Uint8Array> {
  const [bytes] = await once(new Worker(distFile('report-thread.js'), { workerData: order }), 'message');
  return bytes as Uint8Array;
}

export function exportHandlers({
  jobs,
  messenger,
  paths,
  workspace,
}: Context): Pick<Handlers, 'exportModel' | 'exportReport' | 'exportPlot'> {
  return {
    async exportModel({ item, format, form, controller, gramians, basis, ...settings }) {
      if (gramians ?? basis) checkHoldsMatrices(format);
      const { project } = workspace;
      const { model, labels } =
        controller && item.type === 'run'
          ? await jobs.start('prompt', { title: 'Building the controller' }, (compute) =>
              controllerOf(project, compute, item.id),
            )
          : project.contentOf(item);
      const { summary } = project.models.get(
        item.type === 'run' ? project.runs.get(item.id).modelId : item.id,
      );
      if (summary.kind !== 'sampled' && !gramians && !basis) checkExport({ format, ...settings }, summary);
      const { title, extension, aliases = [] } = EXPORT_FORMATS[format];
      const path = await paths.chooseToSave(
        'Export Model',
        gramians ? `${labels.name}, Gramians` : basis ? `${labels.name}, basis` : labels.name,
        {
          name: title,
          extensions: [extension, ...aliases],
        },
      );
      if (!path) return null;
      const request = {
        ...settings,
        model,
        path,
        labels,
        format,
        form,
        provenance: provenanceOf(project, item),
      };
      const warnings = await jobs.start(
        'prompt',
        { title: `Exporting ${labels.name}` },
        async (compute, job) =>
          gramians
            ? compute.run('exportGramians', { ...gramiansOf(project, item), path, format }, job.control)
            : basis && item.type === 'run'
              ? compute.run('exportBasis', { ...basisOf(project, item.id), path, format }, job.control)
              : compute.run('export', request, job.control),
      );
      if (warnings?.length) messenger.notify('warning', warnings.join(' '));
      return path;
    },
    async exportReport({ modelId, runIds, options }) {
      const { project } = workspace;
      const name = options.title || project.info().title || project.models.get(modelId).labels.name;
      const path = await paths.chooseToSave('Export Report', name, { name: 'PDF', extensions: ['pdf'] });
      if (!path) return null;
      checkWritable(path);
      const content = {
        info: project.info(),
        studies: [project.study(modelId, runIds)],
        version: app.getVersion(),
      };
      writeAtomically(path, await renderOnThread([content, options]));
      return path;
    },
    async exportPlot({ name, format, bytes }) {
      const path = await paths.chooseToSave('Export Plot', name, {
        name: format.toUpperCase(),
        extensions: [format],
      });
      if (path) writeAtomically(path, bytes);
      return path;
    },
  };
}
