<!-- Which variable of a file takes which role. -->
<script lang="ts">
  import type { ImportPlan, VariableSummary } from '../../core/formats/types.ts';
  import { equationsOf, KINDS } from '../../core/models/roles.ts';
  import { formatCount } from '../../views/format.ts';
  import Maths from '../controls/Maths.svelte';
  import type { ImportForm } from './import-form.svelte.ts';

  let { plan, form }: { plan: ImportPlan; form: ImportForm } = $props();

  const { roles } = $derived(KINDS[plan.kind]);

  const describe = ({ name, rows, cols, sparse }: VariableSummary): string =>
    `${name}  (${formatCount(rows)} × ${formatCount(cols)}${sparse ? ', sparse' : ''})`;
</script>

<p class="equations"><Maths tex={equationsOf(plan.kind, plan.sampleTime !== undefined)} /></p>
<table class="table">
  <thead><tr><th scope="col" colspan="2">Role</th><th scope="col">Variable</th></tr></thead>
  <tbody>
    {#each roles as { name, meaning, whenAbsent } (name)}
      {@const formula = form.formulaFor(name)}
      <tr>
        <th scope="row">{name}</th>
        <td class="muted">{meaning}</td>
        <td class="variable">
          <select
            aria-label="Variable for {name}"
            disabled={formula !== undefined}
            bind:value={
              () => (formula ? '' : (form.map[name] ?? plan.map[name] ?? '')),
              (variable) => form.assign(name, variable)
            }
          >
            <option value="">
              {formula ?? (whenAbsent ? `None: ${whenAbsent}` : 'Choose a variable…')}
            </option>
            {#each plan.variables as variable (variable.name)}<option value={variable.name}>
                {describe(variable)}
              </option>{/each}
          </select>
        </td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  .equations {
    padding: 10px;
    border-radius: var(--radius);
    background: var(--panel);
    text-align: center;
  }
  th[scope='row'] {
    width: 32px;
    font-weight: 600;
  }
  .variable {
    width: 58%;
    max-width: 0;
    padding: 4px 0 4px 8px;
  }
  select {
    width: 100%;
  }
</style>
