// Step and impulse responses over a span that the user has chosen. They are computed on request, and not stored.
import type { PlotKind } from '../../views/options.ts';
import { channelOf } from '../../views/plots/sources.ts';
import { ritz } from '../state/bridge.ts';
import { latest } from '../state/latest.svelte.ts';
import type { Settings } from './settings.svelte.ts';
import type { LiveStudy } from './study.ts';

export interface Timed {
  /** With the chosen span's responses in place of the stored ones, once they are there. */
  readonly study: LiveStudy;
  readonly busy: boolean;
  readonly failure: string;
}

export const isOverTime = (kind: PlotKind): boolean => ['step', 'step-error', 'impulse'].includes(kind);

export function overChosenSpan(
  studyNow: () => LiveStudy,
  settingsNow: () => Settings,
  isShown: () => boolean,
): Timed {
  const asking = latest(
    () => {
      const [{ model, runs }, { timeSpan, view }] = [studyNow(), settingsNow()];
      if (timeSpan === undefined || !isShown()) return undefined;
      const runIds = runs.filter(({ detail }) => detail.curves?.step).map(({ id }) => id);
      return {
        modelId: model.id,
        runIds,
        span: { duration: timeSpan === 'settled' ? undefined : timeSpan, ...channelOf(model, view) },
      };
    },
    (question) => ritz.transients(question),
  );

  const study = $derived.by((): LiveStudy => {
    const [stored, { timeSpan, view }] = [studyNow(), settingsNow()];
    if (timeSpan === undefined || !asking.current || asking.failure) return stored;
    const {
      question,
      answer: [full, ...others],
    } = asking.current;
    const { input, output } = channelOf(stored.model, view);
    // Another channel's curves must not stand under this one's title.
    if (question.span.input !== input || question.span.output !== output) return stored;
    const runs = stored.runs.flatMap((run) => {
      const own = others[question.runIds.indexOf(run.id)];
      return own ? [{ ...run, detail: { ...run.detail, curves: { ...run.detail.curves, ...own } } }] : [];
    });
    return { ...stored, analysis: { ...stored.analysis, ...full }, runs };
  });

  return {
    get study() {
      return study;
    },
    get busy() {
      return asking.busy;
    },
    get failure() {
      return settingsNow().timeSpan === undefined ? '' : asking.failure;
    },
  };
}
