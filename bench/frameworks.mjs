import fs from 'node:fs';
import { noTelemetry } from '../scripts/lib/shell.mjs';
import frameworks from '../test/cases/frameworks.mjs';
import { shop } from '../test/cases/turbopack.mjs';
import { linkInstall, nodePath, withNode } from '../test/matrix/installs.mjs';
import { cliPath, createProject } from '../test/support/project.mjs';
import { warmInspection } from './in-process.mjs';
import { sideBySide } from './measure.mjs';

const CACHES = ['.next', '.docusaurus', '.angular', 'node_modules/.cache'];

/** Does `work` in a fresh copy of an install, with these files. */
async function inApp(install, files, work) {
  const app = createProject({}, { packages: [] });
  try {
    linkInstall(install, app.root);
    app.write(files);
    return await work(app);
  } finally {
    app.remove();
  }
}

/** A cold inspection of one file, beside the app's build with no cache. */
function besideBuild(app, probe, node, rounds) {
  const clearCaches = () =>
    CACHES.forEach((it) => fs.rmSync(app.path(it), { recursive: true, force: true }));
  const common = { cwd: app.root, env: { ...withNode(node), ...noTelemetry }, before: clearCaches };
  return sideBySide(rounds, {
    inspection: { ...common, program: nodePath(node), args: [cliPath, 'inspect', probe, '--json'] },
    build: { ...common, program: 'npm', args: ['run', 'build'] },
  });
}

export function firstResult(name) {
  const { files, node, probe } = frameworks[name];
  // The first round fills the cache of compiled code, so three are too few where there is a target.
  const rounds = name === 'next' ? 7 : 3;
  return inApp(name, files, (app) => besideBuild(app, probe, node, rounds));
}

export function underTurbopack() {
  const probe = './lib/dot.svg';
  return inApp('next', shop, async (app) => ({
    ...(await besideBuild(app, probe, frameworks.next.node, 7)),
    warm: await warmInspection(app.root, probe, (run) => shop['lib/dot.svg'].replace('1', run), {
      isUnsaved: true,
    }),
  }));
}
