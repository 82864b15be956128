import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { launchBrowser } from '../../scripts/lib/browser.mjs';
import { startCodeServer } from '../../scripts/lib/code-server.mjs';
import { repository } from '../../scripts/lib/shell.mjs';
import { vsix } from '../../scripts/lib/vsix.mjs';

const SETTINGS = {
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'window.dialogStyle': 'custom',
  'remote.autoForwardPorts': false,
  // Offline, a schema that cannot be fetched is a warning on every package.json.
  'json.validate.enable': false,
  'json.schemaDownload.enable': false,
  // Each of these would keep a core busy.
  'typescript.tsserver.useSyntaxServer': 'always',
  'js/ts.tsserver.useSyntaxServer': 'always',
  'editor.cursorBlinking': 'solid',
  'workbench.reduceMotion': 'on',
  'editor.minimap.enabled': false,
  'editor.quickSuggestions': { other: 'off', comments: 'off', strings: 'off' },
  'editor.autoClosingBrackets': 'never',
  'editor.autoClosingQuotes': 'never',
  'workbench.colorTheme': 'Dark Modern',
};

/** Editors that need only our extension share one install of it, until it is packaged again. */
function sharedInstall() {
  const parent = path.join(repository, 'node_modules/.cache/loader-chain-extensions');
  const extensionsFolder = path.join(parent, String(fs.statSync(vsix).mtimeMs));
  const isInstalled =
    fs.existsSync(extensionsFolder) &&
    fs.readdirSync(extensionsFolder).some((it) => it.startsWith('loader-chain.'));
  if (!isInstalled) fs.rmSync(parent, { recursive: true, force: true });
  return { extensionsFolder, extensions: isInstalled ? [] : [vsix] };
}

/** The packaged extension in a real VS Code, driven as a person would drive it. */
export async function openWorkbench(
  folder,
  { settings, extensions = [], askTrust, viewport, scale } = {},
) {
  const profile = fs.mkdtempSync(path.join(os.tmpdir(), 'loader-chain-editor-'));
  const server = await startCodeServer({
    profile,
    ...(extensions.length > 0 ? { extensions: [vsix, ...extensions] } : sharedInstall()),
    settings: { ...SETTINGS, ...settings },
    askTrust,
  });
  const browser = await launchBrowser();
  const context = await browser.newContext({
    viewport: viewport ?? { width: 1400, height: 900 },
    deviceScaleFactor: scale,
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const page = await context.newPage();
  page.setDefaultTimeout(45_000);
  const workbench = new Workbench(page, server, profile);
  workbench.close = async () => {
    await browser.close();
    await server.stop();
    fs.rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  };
  await workbench.openFolder(folder);
  return workbench;
}

class Workbench {
  constructor(page, server, profile) {
    Object.assign(this, { page, server, profile });
    this.quickInput = page.locator('.quick-input-widget input[type=text]');
  }

  async openFolder(folder) {
    this.folder = folder;
    const kind = folder.endsWith('.code-workspace') ? 'workspace' : 'folder';
    await this.page.goto(`${this.server.url}/?${kind}=${encodeURIComponent(folder)}`);
    await this.page.getByRole('treeitem').first().waitFor();
  }

  /** Types into the quick input that is open, and takes the entry with this text. */
  async pick(typed, entry = typed, patience = {}) {
    await this.quickInput.fill(typed, patience);
    await this.page
      .locator('.quick-input-list .monaco-list-row')
      .filter({ hasText: entry })
      .first()
      .click(patience);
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

  /**
   * Opens the quick input, and takes an entry. It may have to start again: an extension's commands
   * are listed only once it has been scanned, and a webview that is loading can take the focus.
   */
  async search(typed, entry) {
    await retry(async () => {
      await this.page.keyboard.press('Escape');
      await this.page.locator('.command-center-center').click();
      await this.pick(typed, entry, { timeout: 3000 });
    });
  }

  command(title) {
    return this.search(`>${title}`, title);
  }

  async open(file) {
    const name = path.basename(file);
    if (await this.page.locator('.editor-group-container').nth(1).isVisible())
      await this.command('View: Focus First Editor Group');
    await this.search(path.resolve(this.folder, file), name);
    await this.activeTab(name).waitFor();
  }

  activeTab(name) {
    return this.page
      .locator('.tab.active')
      .filter({ has: this.page.getByText(name, { exact: true }) })
      .first();
  }

  get editor() {
    return this.page.locator('.editor-group-container').first().locator('.monaco-editor').first();
  }

  async typeAtEnd(text) {
    await this.editor.locator('.view-lines').click({ position: { x: 5, y: 5 } });
    await this.page.keyboard.press(
      process.platform === 'darwin' ? 'Meta+ArrowDown' : 'Control+End',
    );
    await this.page.keyboard.type(text);
  }

  /** The frame of one of our webviews: `panel` or `bundle`. */
  view(name = 'panel') {
    return retry(async () => {
      for (const frame of this.page.frames()) {
        const isIt = await frame
          .locator(`script[src$="/${name}.js"]`)
          .count()
          .catch(() => 0);
        if (isIt && (await frame.locator('main').isVisible())) return frame;
      }
      throw new Error(`The ${name} view is not open.`);
    });
  }

  /** Opens a file, shows its chain, and gives the panel once the run has ended. */
  async inspect(file) {
    await this.open(file);
    await this.command('Show Loader Chain');
    return this.finished(path.basename(file));
  }

  async finished(title) {
    const panel = await this.view();
    await panel.locator('body[data-status=done] h1').getByText(title, { exact: true }).waitFor();
    return panel;
  }

  /** A click on a lens as it first appears can be lost. */
  async clickLens(text) {
    await retry(async () => {
      await this.page.locator('.codelens-decoration a').filter({ hasText: text }).first().click();
      await this.page
        .locator('.tab')
        .filter({ hasText: 'Loader Chain' })
        .waitFor({ timeout: 3000 });
    });
    return this.view();
  }

  async reset() {
    await this.command('View: Close All Editor Groups');
    await retry(async () => {
      const discard = button(this.page, "Don't Save");
      if (await discard.isVisible()) await discard.click();
      await this.page.locator('.tab').first().waitFor({ state: 'detached', timeout: 500 });
    });
  }

  async setTheme(name, className) {
    await this.command('Preferences: Color Theme');
    await this.page.getByPlaceholder(/Select Color Theme/).waitFor();
    await this.pick(name);
    await this.page.locator(`.monaco-workbench.${className}`).waitFor();
  }
}

export const THEMES = {
  dark: ['Dark Modern', 'vs-dark'],
  light: ['Light Modern', 'vs'],
  contrast: ['Dark High Contrast', 'hc-black'],
  'contrast-light': ['Light High Contrast', 'hc-light'],
};

export const stage = (panel, name) =>
  panel.getByRole('option').filter({ has: panel.getByText(name, { exact: true }) });
export const stageNames = (panel) => panel.locator('.stage .name').allTextContents();
export const contentOf = (panel) => panel.locator('.cm-content').innerText();
export const button = (scope, name) => scope.getByRole('button', { name, exact: true });

export async function retry(attempt, patienceMs = 45_000) {
  for (const deadline = Date.now() + patienceMs; ;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  }
}
