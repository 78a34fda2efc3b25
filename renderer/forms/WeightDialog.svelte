<!-- A low-pass, high-pass or band-pass weight, whose corners are dragged on the model's Bode plot. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { InputError } from '../../core/errors.ts';
  import { checkShape, SHAPE_ORDERS, shapeText, type WeightShape } from '../../core/model-options.ts';
  import { significant } from '../../core/significant.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import { capitalized, formatNumber } from '../../views/format.ts';
  import { withWeight } from '../../views/plots/weight.ts';
  import Dialog from '../controls/Dialog.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import { bodeBackdrop } from '../plots/backdrops.ts';
  import type { Editing } from '../plots/editing.ts';
  import PlotSurface from '../plots/PlotSurface.svelte';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { outcomeOf } from '../state/outcome.ts';
  import { analysisOf } from '../state/results.ts';
  import { formField } from './fields.ts';
  import OptionField from './OptionField.svelte';
  import { readForm, textOf } from './values.ts';

  interface Props {
    model: ModelRecord;
    title: string;
    initial: WeightShape;
    onapply: (text: string) => void;
  }

  let { model, title, initial, onapply }: Props = $props();

  const { shape, corners, order = SHAPE_ORDERS.usual } = untrack(() => initial);
  const FIELDS = [
    formField({
      key: 'corners',
      type: 'numbers',
      title: corners.length > 1 ? 'Corners' : 'Corner',
      unit: 'rad/s',
      description: 'Drag on the plot, use the arrow keys there, or type.',
      required: true,
    }),
    formField({
      key: 'order',
      type: 'integer',
      title: 'Order',
      description: 'Beyond a corner the weight falls by 20 dB a decade for each.',
      required: true,
    }),
  ];

  const texts = $state<Record<string, string>>({ corners: textOf(corners), order: textOf(order) });
  const reading = $derived(readForm(FIELDS, texts));
  const checked = $derived(
    outcomeOf(() => {
      if (reading.problem) throw new InputError(reading.problem);
      const typed = { shape, ...reading.options } as WeightShape;
      checkShape(typed);
      return typed;
    }),
  );
  const weight = $derived(checked.value);
  const analysis = $derived(analysisOf(model));
  const bode = $derived(analysis.response && bodeBackdrop(model, analysis, []));

  /** A band's corners stay this far apart, so that neither passes the other. */
  const APART = 1.02;

  const editing: Editing = $derived({
    handles: weight?.corners.map((x, id) => ({ id, x, label: `Corner at ${formatNumber(x, 3)} rad/s` })),
    move(id, { x }) {
      const { corners: now } = weight!;
      const within = Math.min(Math.max(x, APART * (now[id - 1] ?? 0)), (now[id + 1] ?? Infinity) / APART);
      texts.corners = textOf(now.with(id, significant(within, 3)));
    },
  });
</script>

<Dialog
  title="{title}: {capitalized(shape)}"
  width={940}
  height={640}
  action="Use this weight"
  disabled={!weight}
  onsubmit={() => onapply(shapeText(weight!))}
  onclose={dialogs.close}
>
  <div class="fields">
    {#each FIELDS as field (field.key)}
      <OptionField {field} error={reading.errors[field.key]} bind:text={texts[field.key]} />
    {/each}
  </div>
  <div class="plot">
    {#if bode}
      <PlotSurface plot={withWeight(bode, weight, model.summary.sampleTime)} {editing} />
    {:else}
      <EmptyState title="The model’s response is not there yet" text="The corners can be typed meanwhile." />
    {/if}
  </div>
  {#snippet footer()}
    <span class="muted" role="status">
      {checked.problem ?? 'The error is kept small where the weight is high.'}
    </span>
  {/snippet}
</Dialog>

<style>
  .fields {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 16px;
  }
  .plot {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }
</style>
