<!-- Adds loads and sensors to a form, by a click on a node or by the choice of a set. -->
<script lang="ts">
  import { directionName, type Dofs, type Mesh } from '../../core/models/mesh/mesh.ts';
  import Segmented from '../controls/Segmented.svelte';
  import type { Texts } from '../forms/values.ts';
  import NodeView from './NodeView.svelte';
  import type { Mark } from './paint.ts';
  import { placesIn } from './setup-fields.ts';

  interface Props {
    dofs: Dofs;
    mesh: Mesh;
    texts: Readonly<Texts>;
    onchange: (key: string, text: string) => void;
  }

  let { dofs, mesh, texts, onchange }: Props = $props();

  const SIDES = [
    { value: 'load', label: 'Load' },
    { value: 'sense', label: 'Sensor' },
  ];
  /** More marks than this would hide the mesh. */
  const MOST_MARKS = 200;

  let side = $state('load');
  let chosen = $state<string>();

  const free = $derived(new Set(dofs.node));
  const indices = $derived(new Map(Array.from(mesh.nodes, (node, index) => [node, index])));
  const names = $derived(
    [...new Set(dofs.direction)]
      .filter(Boolean)
      .sort((a, b) => a - b)
      .map(directionName),
  );
  const directions = $derived([
    ...names.map((name) => ({ value: name, label: name })),
    { value: '', label: 'all' },
  ]);
  const direction = $derived(chosen ?? (names.includes('z') ? 'z' : (names[0] ?? '')));

  function marksOf(key: string, role: Mark['role']): Mark[] {
    return placesIn(texts[key]).flatMap((place) => {
      const subject = place.split(':')[0].trim().toLowerCase();
      const nodes = mesh.sets.find(({ name }) => name.toLowerCase() === subject)?.nodes ?? [Number(subject)];
      const found = [...nodes.slice(0, MOST_MARKS)].flatMap((node) => indices.get(node) ?? []);
      return found.map((index, k) => ({ index, role, label: k === 0 ? place : '' }));
    });
  }

  const marks = $derived([...marksOf('load', 'load'), ...marksOf('sense', 'sensor')]);

  /** Picking a place again takes it away. */
  function toggle(...words: (string | number)[]): void {
    const [place, given] = [words.filter(Boolean).join(':'), placesIn(texts[side])];
    const places = given.includes(place) ? given.filter((other) => other !== place) : [...given, place];
    onchange(side, places.join(', '));
  }

  function addSet(name: string): void {
    const set = mesh.sets.find((each) => each.name === name);
    if (set) toggle(name, direction, set.nodes.length > 1 ? 'mean' : '');
  }
</script>

<div class="picker">
  <div class="tools row">
    <Segmented label="Pick a" options={SIDES} bind:value={side} />
    {#if names.length > 1}
      <Segmented
        label="Direction"
        options={directions}
        bind:value={() => direction, (value) => (chosen = value)}
      />
    {/if}
    {#if mesh.sets.length > 0}
      <select
        aria-label="Add a set"
        onchange={({ currentTarget }) => {
          addSet(currentTarget.value);
          currentTarget.value = '';
        }}
      >
        <option value="">Add a set…</option>
        {#each mesh.sets as { name, nodes } (name)}<option value={name}>
            {name} ({nodes.length})
          </option>{/each}
      </select>
    {/if}
  </div>
  {#if mesh.nodes.length > 0}
    <NodeView label="Nodes" {mesh} {free} {marks} onpick={(node) => toggle(node, direction)} />
  {/if}
</div>

<style>
  .picker {
    display: grid;
    gap: 6px;
  }
  .tools {
    flex-wrap: wrap;
    gap: 8px;
  }
  select {
    width: 140px;
    margin-left: auto;
  }
</style>
