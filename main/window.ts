import { BrowserWindow, nativeTheme, type Rectangle, screen } from 'electron';
import { distFile } from '../native-worker/paths.ts';
import type { Settings } from './settings.ts';

const FIRST_SIZE = { width: 1440, height: 900 };
const SMALLEST_SIZE = { minWidth: 960, minHeight: 600 };

/** The remembered place, moved and shrunk to fit if its screen is gone or has become smaller. */
function fittingBounds(remembered: Rectangle | undefined): Partial<Rectangle> {
  const { workArea } = remembered ? screen.getDisplayMatching(remembered) : screen.getPrimaryDisplay();
  const width = Math.min((remembered ?? FIRST_SIZE).width, workArea.width);
  const height = Math.min((remembered ?? FIRST_SIZE).height, workArea.height);
  if (!remembered) return { width, height };
  const x = Math.max(workArea.x, Math.min(remembered.x, workArea.x + workArea.width - width));
  const y = Math.max(workArea.y, Math.min(remembered.y, workArea.y + workArea.height - height));
  return { x, y, width, height };
}

export function createWindow(settings: Settings): BrowserWindow {
  const window = new BrowserWindow({
    ...fittingBounds(settings.values.window),
    ...SMALLEST_SIZE,
    title: 'Ritz',
    // The page's own background, so that no white flashes before it is drawn.
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#16181d' : '#ffffff',
    webPreferences: {
      preload: distFile('preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  if (settings.values.window?.maximized) window.maximize();
  window.on('close', () =>
    settings.update({ window: { ...window.getNormalBounds(), maximized: window.isMaximized() } }),
  );
  window.on('page-title-updated', (event) => event.preventDefault());
  // The page holds no saved work, and the jobs go on without it.
  window.webContents.on('render-process-gone', (_, { reason }) => {
    if (['crashed', 'oom', 'killed'].includes(reason) && !window.isDestroyed()) window.webContents.reload();
  });
  return window;
}
