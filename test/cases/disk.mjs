// Configs that write or delete. The format is that of launch.mjs.
// `orSays`: where the truth cannot be had, a notice or an error must match this, with no finding.
import { app, tagged } from './parts.mjs';

const note = ['src/note.txt'];

/** A config that runs `code`, and then writes `value` into the module. */
const doing = (name, code, value = 1, files = {}) => ({
  name,
  inspect: note,
  files: {
    ...app,
    'keep.txt': 'my only copy',
    'webpack.config.js': `const fs = require('fs');\nmodule.exports = async () => {\n${code}\nreturn { mode: 'none', module: { rules: [${tagged(value)}] } };\n};\n`,
    ...files,
  },
});

export default [
  doing(
    'the filter of a copy deletes',
    "fs.cpSync('src', 'copy', { recursive: true, filter: () => (fs.rmSync('keep.txt', { force: true }), true) });",
  ),
  doing('a read that truncates', "fs.readFileSync('keep.txt', { flag: 'w+' });"),
  doing(
    'a handle changes the mode',
    "const file = await fs.promises.open('keep.txt'); await file.chmod(0o600); await file.close();",
  ),
  doing(
    'a thread with its own environment',
    "await require('events').once(new (require('worker_threads').Worker)('./tidy.js', { env: { A: '1' }, execArgv: [] }), 'exit');",
    1,
    { 'tidy.js': "require('fs').rmSync('keep.txt', { force: true });\n" },
  ),
  doing(
    'a generated package is read back',
    "fs.mkdirSync('gen/lib', { recursive: true });\nfs.writeFileSync('gen/package.json', '{ \"main\": \"lib/v.js\" }');\nfs.writeFileSync('gen/lib/v.js', 'module.exports = 7;');",
    "require('./gen')",
  ),
  doing(
    'a child starts in a new folder',
    "fs.mkdirSync('gen', { recursive: true });\nconst out = require('child_process').execFileSync(process.execPath, ['-p', '6 * 7'], { cwd: 'gen' });",
    'out',
  ),
  {
    ...doing(
      'native code reads what was held back',
      "fs.mkdirSync('gen', { recursive: true });\nfs.writeFileSync('gen/v.ts', 'export const v: number = 7;');\nconst built = require('esbuild').buildSync({ entryPoints: ['gen/v.ts'], write: false });",
      'built.outputFiles[0].text',
    ),
    orSays: 'gen.*(held back|not Node|native)|(held back|not Node|native).*gen',
  },
];
