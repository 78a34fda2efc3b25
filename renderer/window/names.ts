// How projects, files, models and refusals are put into words.
import type { ModelSummary } from '../../core/models/model.ts';
import { KINDS } from '../../core/models/roles.ts';
import type { ModelRecord } from '../../db/records.ts';
import { formatCount, formatNumber, plural } from '../../views/format.ts';
import { catalogue } from '../state/catalogue.svelte.ts';
import { project } from '../state/project.svelte.ts';

export const fileName = (path: string): string => path.split(/[\\/]/).findLast((part) => part !== '') ?? path;

export function projectName(): string {
  const { current } = project;
  if (current?.info.title) return current.info.title;
  return !current || current.untitled ? 'Untitled project' : fileName(current.path).replace(/\.ritz$/i, '');
}

export const formatDate = (iso: string): string =>
  new Date(iso).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

export const describeSize = ({ kind, order, inputs, outputs, sampleTime }: ModelSummary): string =>
  [
    KINDS[kind].title,
    kind === 'sampled' ? plural(order, 'sample') : `order ${formatCount(order)}`,
    `${plural(inputs, 'input')}, ${plural(outputs, 'output')}`,
    ...(sampleTime === undefined ? [] : [`sampled every ${formatNumber(sampleTime)} s`]),
  ].join(' · ');

export function describeOrigin({ origin }: ModelRecord): string {
  switch (origin.type) {
    case 'example':
      return `Example: ${catalogue.example(origin.id)?.title ?? origin.id}`;
    case 'files':
      return origin.paths.join('\n');
    case 'reduced':
      return `The result of ${project.run(origin.runId)?.name ?? 'a deleted run'}`;
    case 'derived': {
      const from = project.model(origin.from)?.labels.name ?? 'an earlier model';
      const { discretization, multirate, lift, delays } = origin.derivation;
      if (lift) return `${from}, lifted at step ${lift}`;
      if (delays) return `${from}, with other delays`;
      if (multirate) return `${from}, made multirate`;
      const rule = discretization?.rule;
      return rule
        ? `${rule === 'zoh' ? 'Zero-order hold' : 'Tustin’s rule'} on ${from}`
        : `Chosen channels of ${from}`;
    }
    default:
      return `Typed in as ${origin.type.replaceAll('-', ' ')}`;
  }
}

export { withoutFlags } from '../../views/format.ts';
