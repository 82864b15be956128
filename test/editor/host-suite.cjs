// Runs inside the extension host: in desktop VS Code through @vscode/test-electron, and in
// code-server through the test driver. The workspace is a copy of examples/classic.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const vscode = require('vscode');

const { commands, languages, window, workspace } = vscode;
const fileIn = (name) => vscode.Uri.joinPath(workspace.workspaceFolders[0].uri, name);
const tabs = () => window.tabGroups.all.flatMap((group) => group.tabs).map(({ label }) => label);

async function eventually(check) {
  for (const deadline = Date.now() + 60_000; ;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
  }
}

async function open(name, text) {
  if (text !== undefined) fs.writeFileSync(fileIn(name).fsPath, text);
  return (await window.showTextDocument(fileIn(name))).document;
}

const lensesOf = ({ uri }) => commands.executeCommand('vscode.executeCodeLensProvider', uri);

const cases = {
  async 'a lens names the loaders, and opens the panel'() {
    const document = await open('example/main.js');
    const { command } = await eventually(async () => {
      const lenses = await lensesOf(document);
      assert.equal(lenses.length, 1);
      return lenses[0];
    });
    assert.equal(command.title, 'Show Loader Chain: d');
    await commands.executeCommand(command.command, ...command.arguments);
    await eventually(() => assert.ok(tabs().includes('Loader Chain: c.js')));
  },

  async 'lenses stand right in a TSX file with a BOM and CRLF'() {
    const document = await open(
      'example/view.tsx',
      "\ufeff// require('no!./a')\r\nconst v = <b>It's</b>;\r\nimport('d!c');",
    );
    const [{ range }, ...others] = await lensesOf(document);
    assert.deepEqual([document.getText(range), range.start.line, others], ['d!c', 2, []]);
  },

  async 'Go to Definition works on each segment, and the hover has the chain'() {
    const document = await open('example/main.js');
    const at = (offset) => document.positionAt(document.getText().indexOf('d!c') + offset);
    for (const [offset, name] of [
      [0, 'd.js'],
      [3, 'c.js'],
    ]) {
      const links = await commands.executeCommand(
        'vscode.executeDefinitionProvider',
        document.uri,
        at(offset),
      );
      assert.ok(links.some(({ targetUri }) => targetUri?.path.endsWith(`node_modules/${name}`)));
    }
    const hovers = await commands.executeCommand(
      'vscode.executeHoverProvider',
      document.uri,
      at(0),
    );
    assert.match(
      hovers.flatMap(({ contents }) => contents.map(({ value }) => value)).join(),
      /1\. \*\*test-loader2[^]*3\. \*\*d\*\*/,
    );
  },

  async 'only the loader that does not resolve is underlined'() {
    const document = await open('example/missing.js', "require('d!absent-loader?x!c');");
    await eventually(() => {
      const own = languages
        .getDiagnostics(document.uri)
        .filter(({ source }) => source === 'Loader Chain');
      assert.deepEqual(
        own.map(({ range }) => document.getText(range)),
        ['absent-loader?x'],
      );
    });
  },

  async 'Build Bundle writes the bundle, with the loaders of the setting'() {
    await workspace.getConfiguration('loaderChain').update('moduleBind', ['js=test-loader']);
    await commands.executeCommand('loaderChain.buildBundle');
    assert.match(
      fs.readFileSync(fileIn('dist/bundle.js').fsPath, 'utf8'),
      /answer = 42;\nexports\.answer = 42;\nexports\.d = 2000;/,
    );
  },
};

exports.run = async () => {
  for (const [name, check] of Object.entries(cases)) {
    await check().catch((error) => {
      throw new Error(`${name}: ${error.stack}`);
    });
    console.log(`passed: ${name}`);
  }
  return Object.keys(cases).length;
};
