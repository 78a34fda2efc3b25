// The window in its users' terms, for specs and for the manual's screenshots.
import { expect, type Locator } from '@playwright/test';
import { matricesOf } from '../../core/models/kinds.ts';
import { Connection } from '../../db/connection.ts';
import { openForReading } from '../../db/file.ts';
import { Project } from '../../db/project.ts';
import { MIGRATIONS } from '../../db/schema.ts';
import type { App } from './app.ts';

type Values = Record<string, string | boolean>;

/** Sets a form's controls by their labels, unfolding the advanced ones if need be. */
export async function fillForm(form: Locator, values: Values) {
  for (const [label, value] of Object.entries(values)) {
    // A label may end with its unit.
    const control = form.getByLabel(new RegExp(`^\\s*${label.replace(/[^\w\s]/g, '\\$&')}( \\(.*\\))?\\s*$`));
    await control.waitFor({ state: 'attached' });
    if (await control.isHidden()) await form.getByText('Advanced', { exact: true }).click();
    if (typeof value === 'boolean') await control.setChecked(value);
    else if (await control.evaluate((element) => element.tagName === 'SELECT'))
      await control.selectOption(value);
    else await control.fill(value);
  }
}

export class Workbench {
  constructor(readonly app: App) {}

  get page() {
    return this.app.page;
  }

  get main() {
    return this.page.getByRole('main');
  }

  get title() {
    return this.page.getByRole('heading', { level: 1 });
  }

  get dialog() {
    return this.page.getByRole('dialog');
  }

  get tree() {
    return this.page.getByRole('tree');
  }

  get settings() {
    return this.page.getByRole('complementary', { name: 'Settings' });
  }

  get statusBar() {
    return this.page.getByRole('contentinfo');
  }

  get notices() {
    return this.page.getByRole('status', { name: 'Notices' });
  }

  button(name: string | RegExp, within: Locator = this.page.locator('body')) {
    return within.getByRole('button', { name, exact: true });
  }

  item(name: string | RegExp) {
    return this.tree.getByRole('treeitem', { name, exact: true });
  }

  openTab(name: string) {
    return this.page.getByRole('tab', { name, exact: true }).click();
  }

  /** Chooses from the context menu of an item in the tree. */
  async act(item: string | RegExp, action: string) {
    await this.item(item).click({ button: 'right' });
    await this.page.getByRole('menuitem', { name: action, exact: true }).click();
  }

  /** Presses a dialog's button, and waits until the dialog has closed. */
  async confirm(action: string) {
    await this.button(action, this.dialog).click();
    await expect(this.dialog).toBeHidden();
  }

  /** Waits until the window has started, since it hears no menu before. */
  async menu(...labels: string[]) {
    await this.statusBar.waitFor();
    await this.app.menu(...labels);
  }

  async addExample(title: string, parameters: Values = {}) {
    await this.menu('Model', 'Examples…');
    await this.dialog.getByRole('radio', { name: title, exact: true }).check();
    await fillForm(this.dialog, parameters);
    await this.confirm('Add');
  }

  /** Opens the import dialog on these files. */
  async startImport(...paths: string[]) {
    await this.app.dialogs.open(...paths);
    await this.menu('Model', 'Import…');
  }

  async importModel(path: string, choices: Values = {}) {
    await this.startImport(path);
    await fillForm(this.dialog, choices);
    await this.confirm('Import');
  }

  /** Leaves just these methods chosen, by their titles. */
  async chooseMethods(...titles: string[]) {
    await this.openTab('Reduce');
    await this.button('Choose methods…').click();
    const chosen = this.dialog.getByRole('group').getByRole('checkbox', { checked: true });
    while ((await chosen.count()) > 0) await chosen.first().click();
    for (const name of titles) await this.dialog.getByRole('checkbox', { name, exact: true }).check();
    await this.confirm('Done');
  }

  /** Unfolds a chosen method, and returns its settings. */
  async method(title: string) {
    const card = this.settings.getByRole('listitem', { name: title, exact: true });
    const toggle = card.getByRole('button').first();
    if ((await toggle.getAttribute('aria-expanded')) === 'false') await toggle.click();
    return card;
  }

  /** Queues what is set up under Reduce. */
  async start() {
    const before = (await this.project()).runs.length;
    await this.button(/^Run( \d+ reductions)?$/, this.settings).click();
    await expect.poll(async () => (await this.project()).runs.length).toBeGreaterThan(before);
  }

  /** Runs each method, with its settings by their labels, at each order, and waits for the results. */
  async reduce(methods: Record<string, Values>, orders?: string) {
    await this.chooseMethods(...Object.keys(methods));
    for (const [title, values] of Object.entries(methods)) {
      if (Object.keys(values).length > 0) await fillForm(await this.method(title), values);
    }
    if (orders) await fillForm(this.settings, { Orders: orders });
    await this.start();
    await this.idle();
  }

  /** Waits until no job is left. */
  async idle() {
    const jobs = () => this.page.evaluate(async () => (await globalThis.ritz.startup()).jobs.length);
    await expect.poll(jobs, { timeout: 240_000, intervals: [100] }).toBe(0);
    await expect(this.statusBar.getByText('Ready', { exact: true })).toBeVisible();
  }

  /** The project as the main process has saved it. */
  project() {
    return this.page.evaluate(async () => (await globalThis.ritz.startup()).project);
  }

  /** The newest model's saved matrices, as arrays of rows. For small dense models. */
  async matrices() {
    const { path } = await this.project();
    const connection = new Connection(openForReading(path, MIGRATIONS), path, 'read');
    try {
      // In one transaction, since an edit puts a model with another id in this one's place.
      const { models } = new Project(connection);
      const model = connection.read(() => models.load(models.list().at(-1).id));
      const rowsOf = ({ rows, cols, data }) =>
        Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => data[i + j * rows]));
      const matrices = Object.entries(matricesOf(model)).filter(([, matrix]) => matrix);
      return Object.fromEntries(matrices.map(([role, matrix]) => [role, rowsOf(matrix)]));
    } finally {
      connection.close();
    }
  }

  /** A cell of the matrix grid, counted from 1. */
  cell(row: number, column: number) {
    return this.page.locator(`[aria-rowindex="${row + 1}"] > [role=gridcell][aria-colindex="${column + 1}"]`);
  }

  /** Pastes through the system's clipboard. */
  async paste(text: string) {
    await this.app.electron.evaluate(({ clipboard }, copied) => clipboard.writeText(copied), text);
    await this.page.keyboard.press('ControlOrMeta+v');
  }

  clipboard() {
    return this.app.electron.evaluate(({ clipboard }) => clipboard.readText());
  }

  /** Drops files on the window, as from a file manager. */
  async drop(...files: string[]) {
    await this.statusBar.waitFor();
    const session = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files, dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await session.send('Input.dispatchDragEvent', { type, x: 400, y: 300, data });
    }
    await session.detach();
  }

  async expectAccessible() {
    expect(await this.app.accessibilityViolations()).toEqual([]);
  }
}
