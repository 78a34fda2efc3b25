import type { Item } from '../../main/api.ts';

/** Which parts of the window are open. */
class Layout {
  settingsOpen = $state(true);
  settingsTab = $state<'reduce' | 'details'>('reduce');
  queueOpen = $state(false);
  /** The item whose name is being typed in the tree. */
  renaming = $state.raw<Item>();

  showSettings(tab: Layout['settingsTab']): void {
    this.settingsOpen = true;
    this.settingsTab = tab;
  }
}

export const layout = new Layout();
