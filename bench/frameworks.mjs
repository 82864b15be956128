import fs from 'node:fs';
import { noTelemetry } from '../scripts/lib/shell.mjs';
import frameworks from '../test/cases/frameworks.mjs';
import { linkInstall, nodePath, withNode } from '../test/matrix/installs.mjs';
import { cliPath, createProject } from '../test/support/project.mjs';
import { sideBySide } from './measure.mjs';

const CACHES = ['.next', '.docusaurus', '.angular', 'node_modules/.cache'];

/** A cold inspection of one file of a framework's app, beside the app's build with no cache. */
export async function firstResult(name) {
  const { files, node, probe } = frameworks[name];
  const app = createProject({}, { packages: [] });
  const clearCaches = () =>
    CACHES.forEach((it) => fs.rmSync(app.path(it), { recursive: true, force: true }));
  const common = { cwd: app.root, env: { ...withNode(node), ...noTelemetry }, before: clearCaches };
  try {
    linkInstall(name, app.root);
    app.write(files);
    return await sideBySide(3, {
      inspection: {
        ...common,
        program: nodePath(node),
        args: [cliPath, 'inspect', probe, '--json'],
      },
      build: { ...common, program: 'npm', args: ['run', 'build'] },
    });
  } finally {
    app.remove();
  }
}
