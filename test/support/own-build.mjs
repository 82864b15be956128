import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect } from 'vitest';
import { cleanEnv, noTelemetry } from '../../scripts/lib/shell.mjs';
import { allTraces, asModule } from './oracle.mjs';
import { repository } from './project.mjs';

/** Runs the project's own script. Gives its exit code, its output, and what it built and failed on. */
export function ownBuild(app, script = 'build', nodeOptions = '') {
  const record = path.join(app.root, '../build-record');
  fs.writeFileSync(record, '');
  const preload = JSON.stringify(path.join(repository, 'test/support/record-build.cjs'));
  const env = {
    ...cleanEnv,
    ...noTelemetry,
    BUILD_RECORD: record,
    PATH: path.dirname(app.node) + path.delimiter + cleanEnv.PATH,
    NODE_OPTIONS: `${cleanEnv.NODE_OPTIONS ?? ''} --require ${preload} ${nodeOptions}`,
  };
  return new Promise((resolve) => {
    execFile('npm', ['run', script], { cwd: app.root, env }, (error, stdout, stderr) => {
      const lines = fs.readFileSync(record, 'utf8').split('\n').filter(Boolean).map(JSON.parse);
      resolve({
        code: error?.code ?? 0,
        // Some tools colour their output where the variable CI is set.
        output: stripVTControlCharacters(stdout + stderr),
        modules: lines.filter(({ file }) => file),
        failedFiles: lines.flatMap(({ failedFile }) => failedFile ?? []),
      });
    });
  });
}

/** The trace, and each below it, is a module of the project's own build. */
export function expectBuilt(trace, { code, output, modules }) {
  expect(code, output).toBe(0);
  expect([trace.error, trace.findings]).toEqual([undefined, []]);
  for (const each of allTraces(trace)) {
    const built = modules.filter(({ file }) => file === each.resourcePath);
    expect(built).toContainEqual(expect.objectContaining(asModule(each)));
  }
}

/** Every file of the project with its bytes. Of what is installed, only the caches count. */
export function filesOf({ root }) {
  const below = (folder) =>
    fs.readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) => {
      const name = path.join(folder, entry.name);
      if (folder === 'node_modules' && entry.name !== '.cache') return [];
      if (entry.isDirectory()) return [[name, 'a folder'], ...below(name)];
      return [[name, entry.isFile() ? fs.readFileSync(path.join(root, name), 'latin1') : 'a link']];
    });
  return Object.fromEntries(below(''));
}

/** Gives what the work gives, and checks that it has left the project as it was. */
export async function leavingNoTrace(app, work) {
  const before = filesOf(app);
  const result = await work();
  expect(filesOf(app)).toEqual(before);
  return result;
}

/** Build Bundle leaves what the project's own script leaves. Gives its report. */
export async function expectOwnFiles(app, args = [], nodeOptions = '', unrepeatable = /^$/) {
  const before = filesOf(app);
  const results = () =>
    Object.entries(filesOf(app)).filter(
      ([name]) => !name.startsWith('node_modules/') && !unrepeatable.test(name),
    );
  const own = await ownBuild(app, 'build', nodeOptions);
  expect(own.code, own.output).toBe(0);
  const expected = results();

  for (const name of Object.keys(filesOf(app)).filter((it) => !(it in before))) {
    fs.rmSync(app.path(name), { recursive: true, force: true });
  }
  const kept = Object.entries(before).filter(([, it]) => it !== 'a folder' && it !== 'a link');
  app.write(Object.fromEntries(kept.map(([name, it]) => [name, Buffer.from(it, 'latin1')])));

  const report = await app.build(...args);
  expect(report.error).toBeUndefined();
  const [ours, theirs] = [results(), expected].map(Object.fromEntries);
  // A diff of whole bundles would be too large to read.
  const differing = Object.keys({ ...ours, ...theirs }).filter((it) => ours[it] !== theirs[it]);
  expect(differing).toEqual([]);
  return { report, own };
}

/** Each file's bytes, mode, owner and times. A read may change the time of access, so not that. */
function stateOf(folder) {
  return fs.readdirSync(folder).map((name) => {
    const file = path.join(folder, name);
    const stats = fs.lstatSync(file);
    const content = stats.isDirectory()
      ? stateOf(file)
      : stats.isFile() && fs.readFileSync(file, 'latin1');
    return [name, stats.mode, stats.uid, stats.mtimeMs, stats.ctimeMs, content];
  });
}

/** Gives what the work gives, and checks that it has not touched the project. */
export async function leavingUntouched({ root }, work) {
  const before = [fs.statSync(root).mtimeMs, stateOf(root)];
  const result = await work();
  expect([fs.statSync(root).mtimeMs, stateOf(root)]).toEqual(before);
  return result;
}
