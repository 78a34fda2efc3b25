import type { ElectronApplication } from '@playwright/test';

type Kind = 'open' | 'save' | 'message';

/** Stands in for the native dialogs, which Playwright cannot reach. Each answer serves one dialog, in order. */
export class Dialogs {
  constructor(private readonly electron: ElectronApplication) {}

  /** A dialog that no test has answered is cancelled, and reported as an error of the main process. */
  async install() {
    await this.electron.evaluate(({ dialog }) => {
      const state = { answers: { open: [], save: [], message: [] }, shown: [] };
      state.showOpenDialog = dialog.showOpenDialog;
      Object.assign(globalThis, { testDialogs: state });
      const next = (kind, parameters) => {
        const options = parameters.at(-1);
        state.shown.push({ kind, ...options });
        if (state.answers[kind].length === 0)
          console.error(`Unanswered ${kind} dialog: ${JSON.stringify(options)}`);
        return state.answers[kind].shift();
      };
      dialog.showOpenDialogSync = (...parameters) => next('open', parameters);
      dialog.showSaveDialogSync = (...parameters) => next('save', parameters);
      dialog.showMessageBoxSync = (...parameters) => {
        const { buttons = ['OK'], cancelId = 0 } = parameters.at(-1);
        const label = next('message', parameters);
        if (label && !buttons.includes(label)) console.error(`No button "${label}" among ${buttons}`);
        return buttons.includes(label) ? buttons.indexOf(label) : cancelId;
      };
      dialog.showOpenDialog = async (...parameters) => {
        const filePaths = dialog.showOpenDialogSync(...parameters) ?? [];
        return { canceled: filePaths.length === 0, filePaths };
      };
      dialog.showSaveDialog = async (...parameters) => {
        const filePath = dialog.showSaveDialogSync(...parameters) ?? '';
        return { canceled: !filePath, filePath };
      };
      dialog.showMessageBox = async (...parameters) => ({
        response: dialog.showMessageBoxSync(...parameters),
        checkboxChecked: false,
      });
      dialog.showErrorBox = (title, content) => console.error(`${title}: ${content}`);
    });
  }

  /** The next Open dialog picks these paths. With none it is cancelled. */
  open(...paths: string[]) {
    return this.queue('open', paths);
  }

  /** From now on the Open dialog is the system's own. */
  useRealOpen() {
    return this.electron.evaluate(
      ({ dialog }) => void (dialog.showOpenDialog = globalThis.testDialogs.showOpenDialog),
    );
  }

  /** The next Save dialog picks this path. With none it is cancelled. */
  save(path = '') {
    return this.queue('save', path);
  }

  /** The next message box is closed with the button of this label. */
  press(label: string) {
    return this.queue('message', label);
  }

  /** The options of every dialog so far. */
  shown(): Promise<({ kind: Kind } & Record<string, unknown>)[]> {
    return this.electron.evaluate(() => globalThis.testDialogs.shown);
  }

  private async queue(kind: Kind, answer: string | string[]) {
    await this.electron.evaluate((_, next) => globalThis.testDialogs.answers[next.kind].push(next.answer), {
      kind,
      answer,
    });
  }
}
