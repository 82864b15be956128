import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

/** How long any one state is waited for. */
export const PATIENCE_MS = 60_000;
/** A webview looks whether it has the focus four times a second. */
const FOCUS_REPORT_MS = 1500;

/** Each theme's setting, and the name by which a webview knows its kind. */
const THEMES = {
  dark: ['Dark Modern', 'vscode-dark'],
  light: ['Light Modern', 'vscode-light'],
  contrast: ['Default High Contrast', 'vscode-high-contrast'],
  'contrast-light': ['Default High Contrast Light', 'vscode-high-contrast-light'],
};
export const THEME_NAMES = Object.keys(THEMES);

/**
 * A window of VS Code. What a scenario is about is done with the mouse and the keyboard, and the
 * way there through the extension API. Nothing is done twice: each step waits for its result.
 */
export class Workbench {
  constructor(page, server, remote) {
    Object.assign(this, { page, server, remote });
    this.quickInput = page.locator('.quick-input-widget input[type=text]');
    this.toasts = page.locator('.notification-toast');
    this.editor = page.locator('.editor-group-container').first().locator('.monaco-editor').first();
  }

  async openFolder(folder) {
    const isWorkspace = folder.endsWith('.code-workspace');
    this.folder = isWorkspace ? path.dirname(folder) : folder;
    const query = `${isWorkspace ? 'workspace' : 'folder'}=${encodeURIComponent(folder)}`;
    await Promise.all([this.remote.nextWindow(), this.page.goto(`${this.server.url}/?${query}`)]);
  }

  /** By the command, which stores the window's state first. The browser's own reload does not wait. */
  async reload() {
    const started = this.remote.nextWindow();
    await this.start('workbench.action.reloadWindow');
    await started;
  }

  /** Runs a command to its end. */
  async run(id, ...args) {
    await this.catchUpWithFocus();
    return this.remote.call(
      async ({ commands }, ...call) => void (await commands.executeCommand(...call)),
      id,
      ...args,
    );
  }

  /** For a command that does not end until the test has done more. */
  async start(id) {
    await this.catchUpWithFocus();
    return this.remote.call(({ commands }, command) => void commands.executeCommand(command), id);
  }

  /**
   * A webview reports a click late, and would then take the active tab from whatever a test opens.
   * It reports nothing if it has lost and regained the focus between two looks, so this wait has an end.
   */
  async catchUpWithFocus() {
    const isInWebview = () => document.activeElement?.matches('iframe.webview') ?? false;
    const isTextActive = ({ window, TabInputText }) =>
      window.tabGroups.activeTabGroup.activeTab?.input instanceof TabInputText;
    for (const end = Date.now() + FOCUS_REPORT_MS; Date.now() < end; await pause(50)) {
      if (!(await this.page.evaluate(isInWebview)) || !(await this.remote.call(isTextActive)))
        return;
    }
  }

  /** For the scenarios that are about the command palette. */
  async runFromPalette(title) {
    await this.run('workbench.action.showCommands');
    await this.quickInput.fill(`>${title}`);
    await this.pick(title);
  }

  /** Takes an entry of the list that is open. */
  pick(entry) {
    const rows = this.page.locator('.quick-input-list .monaco-list-row');
    return rows.filter({ hasText: entry }).first().click();
  }

  async answer(text) {
    await this.quickInput.fill(text);
    await this.quickInput.press('Enter');
  }

  /** Clicks, since the file dialog overwrites whatever is typed before it has listed its folder. */
  async chooseFile(name) {
    const list = this.page.locator('.quick-input-list');
    await list.getByText('..', { exact: true }).waitFor();
    await list.getByText(name, { exact: true }).click();
  }

  /** Opens a file in the first column, and waits until extensions know it as the active one. */
  async open(name) {
    const file = path.resolve(this.folder, name);
    const show = async ({ commands, Uri }, it) => {
      await commands.executeCommand('vscode.open', Uri.file(it), { viewColumn: 1 });
    };
    const activeFile = ({ window }) =>
      window.tabGroups.activeTabGroup.activeTab?.input?.uri?.fsPath;
    await this.catchUpWithFocus();
    // A webview that has only just opened takes the focus once its page has loaded.
    await until(`${name} is active`, async () => {
      await this.remote.call(show, file);
      return (await this.remote.call(activeFile)) === file;
    });
  }

  /**
   * Presses Cancel until a view or a notification says `words`, since a click on a notification that is being redrawn is lost.
   * It opens the list of notifications: VS Code shows no toast for one that follows closely on others.
   */
  async cancelUntil(words) {
    const execute = (id) =>
      this.remote.call(async ({ commands }, it) => void (await commands.executeCommand(it)), id);
    const cancel = this.page.locator('.notification-list-item .monaco-button', {
      hasText: 'Cancel',
    });
    await until('the cancellation is shown', async () => {
      await execute('notifications.showList');
      await cancel.evaluateAll((all) => all.forEach((it) => it.click()));
      const views = this.page.frames();
      const counts = views.map((it) =>
        it
          .getByText(words)
          .count()
          .catch(() => 0),
      );
      return (await Promise.all(counts)).some(Boolean);
    });
    await execute('notifications.hideList');
  }

  activeTab(name) {
    return this.page
      .locator('.tab.active')
      .filter({ has: this.page.getByText(name, { exact: true }) })
      .first();
  }

  /** Adds text to the file in the first column, key by key. */
  async typeAtEnd(text) {
    await this.focusEditor();
    await this.page.keyboard.press(
      process.platform === 'darwin' ? 'Meta+ArrowDown' : 'Control+End',
    );
    await this.page.keyboard.type(text);
  }

  async focusEditor() {
    await this.run('workbench.action.focusFirstEditorGroup');
    await this.editor.and(this.page.locator('.focused')).waitFor();
  }

  /** The text of the file in the first column, and whether it is saved. */
  document() {
    return this.remote.call(({ window }) => {
      const { document } = window.visibleTextEditors.find(({ viewColumn }) => viewColumn === 1);
      return { text: document.getText(), isDirty: document.isDirty, encoding: document.encoding };
    });
  }

  /** The messages that our extension has put in Problems. */
  problems() {
    return this.remote.call(({ languages }) =>
      languages
        .getDiagnostics()
        .flatMap(([, diagnostics]) => diagnostics)
        .filter(({ source }) => source === 'Loader Chain')
        .map(({ message }) => message),
    );
  }

  /** The first frame that shows something which `locate` finds. */
  frameWith(what, locate) {
    return until(`${what} is shown`, async () => {
      for (const frame of this.page.frames()) {
        // A webview replaces its frame as it loads, and a frame that has gone throws.
        const isIt = await locate(frame)
          .first()
          .isVisible()
          .catch(() => false);
        if (isIt) return frame;
      }
      return undefined;
    });
  }

  /** The frame of one of our webviews: `panel` or `bundle`. */
  view(name = 'panel') {
    return this.frameWith(`the ${name} view`, (frame) =>
      frame.locator(`body:has(> script[src$="/${name}.js"]):not(:has(#loading)) > main`),
    );
  }

  /** Opens a file, shows its chain, and gives the panel once the run has ended. */
  async inspect(file) {
    await this.open(file);
    await this.run('loaderChain.show');
    return this.finished(path.basename(file));
  }

  async finished(title) {
    const panel = await this.view();
    await panel.locator('body[data-status=done] h1').getByText(title, { exact: true }).waitFor();
    return panel;
  }

  /** Check Project on one folder, as from the Explorer's menu. */
  async check(folder) {
    await this.catchUpWithFocus();
    await this.remote.call(
      async ({ commands, Uri }, it) =>
        void (await commands.executeCommand('loaderChain.checkProject', Uri.file(it))),
      path.resolve(this.folder, folder),
    );
    return this.view('bundle');
  }

  /** Brings a view of the project forward, and gives it once it has this status. */
  async showTab(title, status) {
    await this.page.locator('.tab').getByText(title, { exact: true }).click();
    const view = await this.view('bundle');
    if (status) await view.locator(`body[data-status=${status}]`).waitFor();
    return view;
  }

  async clickLens(text) {
    await this.page.locator('.codelens-decoration a').filter({ hasText: text }).first().click();
    return this.view();
  }

  /** Closes every tab without saving, and whatever else a scenario may have left open. */
  async reset() {
    await this.remote.call(async ({ commands, window, workspace }) => {
      await commands.executeCommand('workbench.action.closeQuickOpen');
      for (const document of workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
        await window.showTextDocument(document, 1);
        await commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
      }
      await commands.executeCommand('workbench.action.closeAllGroups');
      // The group that is left may be the panel's, which was locked.
      await commands.executeCommand('workbench.action.unlockEditorGroup');
      await commands.executeCommand('workbench.action.closePanel');
      await commands.executeCommand('notifications.clearAll');
    });
    await until('the webviews have gone', async () => {
      return (await this.page.locator('iframe.webview').count()) === 0;
    });
  }

  /**
   * Waits until the editor has heard of all that was written so far. Its file watcher starts in its
   * own time, and reports in order, so a marker file is written until that is reported.
   */
  async catchUpWithDisk() {
    const marker = path.join(this.folder, `.marker-${Date.now()}`);
    await this.remote.call(({ workspace }, file) => {
      const watcher = workspace.createFileSystemWatcher('**/.marker-*');
      const onEvent = ({ fsPath }) => {
        if (fsPath !== file) return;
        globalThis.lastMarker = file;
        watcher.dispose();
      };
      watcher.onDidCreate(onEvent);
      watcher.onDidChange(onEvent);
    }, marker);
    await until('the file watcher reports', async () => {
      fs.writeFileSync(marker, '');
      return (await this.remote.call(() => globalThis.lastMarker)) === marker;
    });
    fs.rmSync(marker);
    await until('open documents are reloaded', () =>
      this.remote.call(async ({ workspace }) => {
        for (const document of workspace.textDocuments) {
          const { uri, isDirty, encoding } = document;
          if (uri.scheme !== 'file' || isDirty) continue;
          const text = await workspace.decode(await workspace.fs.readFile(uri), { encoding });
          if (text.replaceAll('\r', '') !== document.getText().replaceAll('\r', '')) return false;
        }
        return true;
      }),
    );
  }

  configure(name, value) {
    return this.remote.call(
      ({ workspace }, key, to) => workspace.getConfiguration().update(key, to ?? undefined, true),
      name,
      value,
    );
  }

  /** Waits until the theme has reached these webviews too. */
  async setTheme(theme, ...views) {
    const [setting, kind] = THEMES[theme];
    await this.configure('workbench.colorTheme', setting);
    for (const view of views) await view.locator(`[data-vscode-theme-kind=${kind}]`).waitFor();
  }
}

export const stage = (panel, name) =>
  panel.locator('.stage[role=option]').filter({ has: panel.getByText(name, { exact: true }) });
export const stageNames = (panel) => panel.locator('.stage .name').allTextContents();
export const contentOf = (panel) => panel.locator('.cm-content').innerText();
export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const selectTab = (view, name) => view.getByRole('tab', { name }).click();

/** Selects a step, and waits for the extension's answer, which brings the step's content. */
export async function selectStage(panel, name) {
  await stage(panel, name).click();
  await stage(panel, name).and(panel.locator('[aria-selected=true]')).waitFor();
}

/** Polls for a state that no event tells of. An error is a failure, not a reason to ask again. */
async function until(state, read) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await pause(100)) {
    const value = await read();
    if (value) return value;
  }
  throw new Error(`Timed out waiting until ${state}.`);
}
