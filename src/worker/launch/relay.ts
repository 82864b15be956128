import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { asRecord } from '../../model/guards';
import { SESSION_FILES } from '../../model/launch';
import { readManifest } from '../../source/manifest';
import { shellCall, writeProgram } from '../../source/shell';
import type { Session } from '../session';

/** Stands in for `npm run` and its like: runs the step's next line, with the variables that it got. */
export function relay(session: Session): void {
  const [index, ...args] = process.argv.slice(3);
  const lines = session.project.launch?.lines ?? [];
  const { command, options } = shellCall(lines, Number(index), {
    script: __filename,
    session: session.folder,
    env: process.env,
    isBuild: session.build !== undefined,
    args,
  });
  if (process.versions.pnp && options.cwd) offerPrograms(options.cwd, session.folder);
  const { status, signal } = spawnSync(command, { ...options, stdio: 'inherit' });
  if (signal) process.kill(process.pid, signal);
  process.exit(status ?? 1);
}

/** Yarn PnP has no `node_modules/.bin`, and only a process with its runtime can find a package. */
function offerPrograms(folder: string, session: string): void {
  const load = createRequire(path.join(folder, 'package.json'));
  const pnp = load('pnpapi') as { resolveToUnqualified(name: string, from: string): string };
  const { dependencies, devDependencies } = readManifest(folder)?.fields ?? {};
  for (const name of Object.keys({ ...asRecord(dependencies), ...asRecord(devDependencies) })) {
    const home = pnp.resolveToUnqualified(name, folder + path.sep);
    const { bin } = fs.existsSync(home) ? (readManifest(home)?.fields ?? {}) : {};
    const programs = typeof bin === 'string' ? { [path.basename(name)]: bin } : asRecord(bin);
    for (const [program, file] of Object.entries(programs)) {
      const place = path.join(session, SESSION_FILES.programs, path.basename(program));
      writeProgram(place, ['node', path.join(home, String(file))]);
    }
  }
}
