<!-- The grids of a second-order model or a network, with damping made from its mass and stiffness on offer. -->
<script lang="ts">
  import { combineAny, sparseIdentity } from '../../core/linalg/sparse.ts';
  import Button from '../controls/Button.svelte';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import type { MatrixDraft } from './draft.svelte.ts';
  import { matrixOf, sheetOf } from './grid/sheet.ts';
  import MatricesEditor from './MatricesEditor.svelte';
  import type { Rayleigh } from './rayleigh.ts';
  import RayleighDialog from './RayleighDialog.svelte';
  import { checkCells, checkShapes } from './sheets.ts';

  let { draft }: { draft: MatrixDraft } = $props();

  function damp({ alpha, beta }: Rayleigh): void {
    const { kind, sheets } = draft.history.value;
    const { K } = sheets;
    const M = kind === 'network' ? sheetOf(sparseIdentity(K!.rows)) : sheets.M;
    checkCells({ M, K });
    checkShapes(kind, { ...sheets, D: M });
    draft.setSheet('D', sheetOf(combineAny(alpha, matrixOf(M!), beta, matrixOf(K!))));
  }
</script>

<MatricesEditor {draft}>
  {#snippet tools()}
    <Button small onclick={() => dialogs.open(RayleighDialog, { onapply: damp })}>Rayleigh damping…</Button>
  {/snippet}
</MatricesEditor>
