import { untrack } from 'svelte';
import { messageOf } from '../../core/errors.ts';

export interface Latest<Question, Answer> {
  /** The last answer, with its question. It stands while a newer one is on its way. */
  readonly current: { readonly question: Question; readonly answer: Answer } | undefined;
  readonly failure: string;
  readonly busy: boolean;
}

/** Keeps asking a question as it changes. One request is under way at a time, and those that are overtaken are never made. */
export function latest<Question, Answer>(
  questionNow: () => Question | undefined,
  ask: (question: Question) => Promise<Answer>,
): Latest<Question, Answer> {
  let current = $state.raw<Latest<Question, Answer>['current']>();
  let failure = $state('');
  let busy = $state(false);
  let waiting: Question | undefined;
  let isAsking = false;

  async function keepUp(): Promise<void> {
    busy = isAsking = true;
    while (waiting !== undefined) {
      const question = waiting;
      waiting = undefined;
      try {
        current = { question, answer: await ask(question) };
        failure = '';
      } catch (error) {
        failure = messageOf(error);
      }
    }
    busy = isAsking = false;
  }

  // By value, so that a change which leaves the question as it is asks nothing.
  const text = $derived(JSON.stringify(questionNow()));
  $effect(() => {
    waiting = text ? (JSON.parse(text) as Question) : undefined;
    if (!isAsking) void untrack(keepUp);
    return () => (waiting = undefined);
  });

  return {
    get current() {
      return current;
    },
    get failure() {
      return failure;
    },
    get busy() {
      return busy;
    },
  };
}
