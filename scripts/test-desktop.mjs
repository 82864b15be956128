// Runs the extension-host suite in desktop VS Code, which it downloads.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { cache, installDependencies, repository } from './lib/shell.mjs';
import { buildBundles } from './lib/vsix.mjs';

installDependencies();
buildBundles();
const { runTests } = await import('@vscode/test-electron');
const workspace = fs.mkdtempSync(path.join(os.tmpdir(), 'loader-chain-desktop-'));
fs.cpSync(path.join(repository, 'examples/classic'), workspace, { recursive: true });
try {
  await runTests({
    cachePath: path.join(cache, 'vscode'),
    extensionDevelopmentPath: repository,
    extensionTestsPath: path.join(repository, 'test/editor/host-suite.cjs'),
    launchArgs: [workspace, '--disable-extensions', '--disable-workspace-trust'],
  });
} finally {
  fs.rmSync(workspace, { recursive: true, force: true });
}
