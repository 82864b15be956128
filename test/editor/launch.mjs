import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { launchBrowser } from '../../scripts/lib/browser.mjs';
import { startCodeServer } from '../../scripts/lib/code-server.mjs';
import { repository } from '../../scripts/lib/shell.mjs';
import { packageFolder, vsix } from '../../scripts/lib/vsix.mjs';
import { Remote } from './remote.mjs';
import { PATIENCE_MS, Workbench } from './workbench.mjs';

const SETTINGS = {
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'window.dialogStyle': 'custom',
  'remote.autoForwardPorts': false,
  'workbench.colorTheme': 'Dark Modern',
  // Each of these would keep a core busy, or put something in the way of a click.
  'editor.cursorBlinking': 'solid',
  'workbench.reduceMotion': 'on',
  'workbench.hover.delay': 600_000,
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'editor.quickSuggestions': { other: 'off', comments: 'off', strings: 'off' },
  'editor.autoClosingBrackets': 'never',
  'editor.autoClosingQuotes': 'never',
};

/** No scenario uses these, and each starts a process or takes time to load. */
const SKIPPED_BUILTINS = [
  ...['css', 'html', 'json', 'typescript'].map((it) => `vscode.${it}-language-features`),
  ...['configuration-editing', 'extension-editing', 'emmet', 'npm'].map((it) => `vscode.${it}`),
  ...['git', 'git-base', 'github', 'merge-conflict'].map((it) => `vscode.${it}`),
  ...['debug-auto-launch', 'markdown-math', 'mermaid-markdown-features'].map(
    (it) => `vscode.${it}`,
  ),
  'github.copilot-chat',
];

const DRIVER = path.join(repository, 'test/editor/driver');

/** Editors share one install of our extension and the driver, until either of them changes. */
async function extensionsFor(profile, others) {
  const parent = path.join(repository, 'node_modules/.cache/loader-chain-extensions');
  const times = [vsix, path.join(DRIVER, 'driver.cjs')].map((it) => fs.statSync(it).mtimeMs);
  const driver = path.join(parent, `${times.join('-')}.vsix`);
  if (!fs.existsSync(driver)) {
    fs.rmSync(parent, { recursive: true, force: true });
    fs.mkdirSync(parent, { recursive: true });
    await packageFolder(DRIVER, driver);
  }
  const extensionsFolder = path.join(others.length > 0 ? profile : parent, 'extensions');
  const installed = fs.existsSync(extensionsFolder) ? fs.readdirSync(extensionsFolder) : [];
  const isInstalled = installed.filter((it) => it.startsWith('loader-chain.')).length === 2;
  return { extensionsFolder, extensions: isInstalled ? [] : [vsix, driver, ...others] };
}

/** The packaged extension in a real VS Code. Without a folder, no window is opened yet. */
export async function openWorkbench(
  folder,
  { settings, extensions = [], askTrust, viewport } = {},
) {
  const profile = fs.mkdtempSync(path.join(os.tmpdir(), 'loader-chain-editor-'));
  const socketPath = path.join(profile, 'driver.sock');
  const remote = new Remote(socketPath);
  const [server, browser] = await Promise.all([
    startCodeServer({
      profile,
      ...(await extensionsFor(profile, extensions)),
      settings: { ...SETTINGS, ...settings },
      askTrust,
      env: {
        TEST_DRIVER_SOCKET: socketPath,
        VSCODE_SKIP_BUILTIN_EXTENSIONS: SKIPPED_BUILTINS.join(','),
      },
    }),
    launchBrowser(),
  ]);
  const context = await browser.newContext({
    viewport: viewport ?? { width: 1400, height: 900 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const page = await context.newPage();
  page.setDefaultTimeout(PATIENCE_MS);
  const workbench = new Workbench(page, server, remote);
  workbench.close = async () => {
    await browser.close();
    await server.stop();
    remote.close();
    fs.rmSync(profile, { recursive: true, force: true });
  };
  if (folder) await workbench.openFolder(folder);
  return workbench;
}
