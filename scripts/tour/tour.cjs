const fs = require('node:fs');
const vscode = require('vscode');

/** One of each example. */
const FIRST_FILES = ['src/styles/card.scss', 'src/greeting.txt', 'example/main.js'];

exports.activate = async () => {
  const [folder] = vscode.workspace.workspaceFolders ?? [];
  const file = FIRST_FILES.map((it) => folder && vscode.Uri.joinPath(folder.uri, it)).find(
    (it) => it && fs.existsSync(it.fsPath),
  );
  if (!file) return;
  await vscode.window.showTextDocument(file, { viewColumn: vscode.ViewColumn.One });
  await vscode.commands.executeCommand('loaderChain.show', file);
};
