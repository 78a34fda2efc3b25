import { type BrowserWindow, dialog } from 'electron';

const [KEEP, DISCARD] = [0, 1];

/** An editor's unapplied changes are the only work that the project does not hold, so closing over them asks first. */
export function askBeforeClosing(window: BrowserWindow, hasUnappliedEdits: () => boolean): void {
  window.on('close', (event) => {
    if (!hasUnappliedEdits()) return;
    const answer = dialog.showMessageBoxSync(window, {
      type: 'warning',
      title: 'Ritz',
      message: 'A model has edits that you have not applied.',
      detail: 'They are lost if you close Ritz now. Everything else is saved.',
      buttons: ['Keep Editing', 'Discard Edits'],
      defaultId: KEEP,
      cancelId: KEEP,
    });
    if (answer !== DISCARD) event.preventDefault();
  });
}
