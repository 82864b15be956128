// code-server ignores extensionTestsPath, so this extension runs the suite and writes its outcome.
const fs = require('node:fs');
const path = require('node:path');
const vscode = require('vscode');

exports.activate = async () => {
  const outcome = await require('./suite.cjs')
    .run()
    .then(
      (passed) => ({ passed }),
      (error) => ({ error: error.message }),
    );
  const folder = vscode.workspace.workspaceFolders[0].uri.fsPath;
  fs.writeFileSync(path.join(folder, 'outcome.json'), JSON.stringify(outcome));
};
