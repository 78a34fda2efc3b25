<!-- The table of a structure's lowest modes, and the shape of the one that is chosen. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { ModeTable } from '../../core/analysis/modes/table.ts';
  import { messageOf } from '../../core/errors.ts';
  import { meshOfNodes } from '../../core/models/mesh/mesh.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import { modeCells, modeRemarks } from '../../views/modes.ts';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import TextField from '../controls/TextField.svelte';
  import Page from '../dashboard/Page.svelte';
  import { ritz } from '../state/bridge.ts';
  import { withoutFlags } from '../window/names.ts';
  import { layoutOf } from './layouts.ts';
  import ModeShape from './ModeShape.svelte';

  let { model }: { model: ModelRecord } = $props();

  /** More nodes than this would not move smoothly, so an even share of them stands for all. */
  const MOST_NODES = 12_000;
  const MOST_MODES = 200;

  let count = $state('10');
  let table = $state.raw<ModeTable>();
  let failure = $state('');
  let chosen = $state(0);
  /** Counts the requests, so that only the latest one's answer is shown. */
  let asked = 0;

  const id = $derived(model.id);
  const layout = $derived(layoutOf(model));
  const isPlaced = $derived(layout !== undefined);
  const mesh = $derived.by(() => {
    const nodes = layout?.mesh?.nodes;
    if (!nodes?.length) return undefined;
    const stride = Math.ceil(nodes.length / MOST_NODES);
    return meshOfNodes(layout!.mesh!, new Set(nodes.filter((_, k) => k % stride === 0)));
  });
  const cells = $derived(table && modeCells(table));
  const motion = $derived(table?.modes[chosen]?.motion);
  const isCount = $derived(/^\s*\d+\s*$/.test(count) && Number(count) >= 1 && Number(count) <= MOST_MODES);

  async function find(event?: SubmitEvent): Promise<void> {
    event?.preventDefault();
    const own = ++asked;
    [table, failure, chosen] = [undefined, '', 0];
    try {
      const found = await ritz.modes({
        modelId: id,
        count: isCount ? Number(count) : 10,
        nodes: mesh?.nodes,
      });
      if (own === asked) table = found;
    } catch (error) {
      if (own === asked) failure = withoutFlags(messageOf(error));
    }
  }

  $effect(() => {
    if (id && isPlaced) void untrack(find);
  });
</script>

<Page label="Modes">
  <form class="row" aria-label="Modes to find" onsubmit={find}>
    <TextField label="Number of modes" error={isCount ? '' : `From 1 to ${MOST_MODES}.`} bind:value={count} />
    <Button type="submit" disabled={!isCount}>Find modes</Button>
  </form>
  {#if failure}
    <Callout tone="danger">{failure}</Callout>
  {:else if table && cells}
    {#if mesh && motion}
      <ModeShape title="Mode {chosen + 1}" {mesh} {motion} isHeat={table.isHeat} />
    {/if}
    <div class="card">
      <table class="table" aria-label="Modes">
        <thead>
          <tr>
            {#each cells.header as title (title)}<th scope="col">{title}</th>{/each}
          </tr>
        </thead>
        <tbody>
          {#each cells.rows as [number, ...figures], j (j)}
            <tr class={{ chosen: motion && j === chosen }}>
              <th scope="row">
                {#if motion}
                  <label>
                    <input
                      type="radio"
                      name="mode"
                      value={j}
                      aria-label="Show mode {number}"
                      bind:group={chosen}
                    />
                    {number}
                  </label>
                {:else}{number}{/if}
              </th>
              {#each figures as figure, k (k)}<td>{figure}</td>{/each}
            </tr>
          {/each}
          {#if cells.sums}
            <tr>
              <th scope="row">{cells.sums[0]}</th>
              {#each cells.sums.slice(1) as sum, k (k)}<td>{sum}</td>{/each}
            </tr>
          {/if}
        </tbody>
      </table>
    </div>
    {#each modeRemarks(table) as remark, k (remark)}
      {#if k === 0 && !table.complete}<Callout tone="warning">{remark}</Callout>
      {:else}<p class="small muted">{remark}</p>{/if}
    {/each}
    {#if !mesh}<p class="small muted">
        To see the modes move, import the deck with the matrices and their map.
      </p>{/if}
  {:else}
    <EmptyState busy title="Finding the modes" text="A large structure takes a while." />
  {/if}
</Page>

<style>
  form {
    align-items: end;
  }
  td,
  thead th:not(:first-child) {
    text-align: right;
    font-variant-numeric: tabular-nums;
  }
  label {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  .chosen {
    background: var(--selected);
  }
</style>
