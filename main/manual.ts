import { BrowserWindow } from 'electron';
import { MANUAL_URL } from './security.ts';

let manual: BrowserWindow | undefined;

/** The manual is one page with no script. Its window has no preload, and so no way into the main process. */
export async function showManual(owner: BrowserWindow): Promise<void> {
  if (manual) {
    if (manual.isMinimized()) manual.restore();
    return manual.focus();
  }
  const window = (manual = new BrowserWindow({
    width: 1120,
    height: 820,
    minWidth: 640,
    title: 'Ritz manual',
    backgroundColor: owner.getBackgroundColor(),
    autoHideMenuBar: true,
    webPreferences: { sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
  }));
  // This does nothing on macOS, where the menu itself must tell the windows apart.
  window.removeMenu();
  // The app ends with its last window, which must not be this one.
  const close = (): void => window.destroy();
  owner.once('closed', close);
  window.once('closed', () => {
    owner.off('closed', close);
    manual = undefined;
  });
  await window.loadURL(MANUAL_URL);
}
