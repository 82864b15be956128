// What a built project does, in a form that two builds of it can be compared by.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { cleanEnv, noTelemetry } from '../../scripts/lib/shell.mjs';
import { runNode } from '../support/project.mjs';

const PAGE = path.join(import.meta.dirname, 'page.cjs');
const BROWSER_PAGE = path.join(import.meta.dirname, 'browser-page.cjs');

/** Runs the project's own `build` script, from nothing. */
export function buildOf(app) {
  for (const folder of ['dist', '.next'])
    fs.rmSync(app.path(folder), { recursive: true, force: true });
  const { build } = JSON.parse(app.read('package.json')).scripts;
  // As under npm, the programs of the folder above count too. Most test projects have their packages there.
  const programs = ['.', '..'].map((it) => app.path(`${it}/node_modules/.bin`));
  const PATH = [...programs, cleanEnv.PATH].join(path.delimiter);
  const options = { cwd: app.root, env: { ...cleanEnv, ...noTelemetry, PATH } };
  return new Promise((resolve) => {
    execFile('sh', ['-c', build], options, (error, stdout, stderr) =>
      resolve({ fails: error !== null, log: stdout + stderr }),
    );
  });
}

/** What the bundle prints and the CSS that reaches the page, or else that the build or the bundle fails. */
export async function behaviourOf(app) {
  const startedAt = Date.now();
  if ((await buildOf(app)).fails) return { fails: 'build' };
  app.buildSeconds = (Date.now() - startedAt) / 1000;
  if (fs.existsSync(app.path('.next'))) {
    return { prints: /<main.*<\/main>/s.exec(app.read('.next/server/pages/index.html'))?.[0] };
  }
  const { code, stdout } = await runNode(app.jsdom ? [BROWSER_PAGE, app.jsdom] : [PAGE], {
    cwd: app.root,
  });
  return code === 0 ? JSON.parse(stdout) : { fails: 'run' };
}
