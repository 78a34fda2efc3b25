<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import type { ComponentProps } from 'svelte';
  import Button from './Button.svelte';
  import Menu from './Menu.svelte';
  import type { MenuItem } from './types.ts';

  interface Props extends Pick<ComponentProps<typeof Button>, 'variant' | 'icon' | 'small' | 'disabled'> {
    label: string;
    items: readonly MenuItem[];
    iconOnly?: boolean;
  }

  let { label, items, iconOnly, ...rest }: Props = $props();

  let anchor = $state.raw<DOMRect>();
  const shared = $derived({
    ...rest,
    'aria-haspopup': 'menu' as const,
    'aria-expanded': anchor !== undefined,
    onclick: (event: MouseEvent) => (anchor = (event.currentTarget as HTMLElement).getBoundingClientRect()),
  });
</script>

{#if iconOnly}
  <Button {label} {...shared} />
{:else}
  <Button {...shared}>{label}<ChevronDown size={13} /></Button>
{/if}
{#if anchor}
  <Menu {label} {items} x={anchor.left} y={anchor.bottom + 4} onclose={() => (anchor = undefined)} />
{/if}
