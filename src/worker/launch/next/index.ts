import fs from 'node:fs';
import path from 'node:path';
import { untracked } from '../../../engines/recorder/untracked';
import { recordLoaderRuns, recordPostcssIn, type PoolHost } from '../../../engines/turbopack/pool';
import { emptyBuildResult } from '../../../model/build-report';
import type { Failure } from '../../../model/failure';
import { isInstalled } from '../../../model/format';
import { asRecord } from '../../../model/guards';
import type { Opened } from '../../../model/protocol';
import { filesBelow, isFile } from '../../../source/files';
import type { Channel } from '../../channel';
import { saveCodeCache } from '../../code-cache';
import type { Disk } from '../../disk';
import { unpatched } from '../../disk/patch';
import type { Session } from '../../session';
import { Worker } from '../../worker';
import { aroundModuleLoads } from '../module-loads';
import { NEXT_PROGRAM, readNextCommand, usesRspack, type NextCommand } from './command';
import { loadNext } from './config';

/** Lets the script run as far as the `next` command, and takes that command's place. */
export function catchNext(
  session: Session,
  channel: Channel,
  disk: Disk,
  onCaught: () => void,
): void {
  // Turbopack starts its pools from files that it has written to our folder.
  if (process.argv[1]?.includes(path.join('.cache', path.basename(session.folder)))) {
    return recordPool(disk);
  }
  onNextProgram((program) => {
    onCaught();
    const { nodeEnv } = session.project.overrides;
    if (nodeEnv !== undefined) process.env.NODE_ENV = nodeEnv;
    new Worker(session, channel, disk, () => loadNext(program, { session, channel, disk })).start();
    return true;
  });
}

function recordPool({ journal, watch }: Disk): void {
  const host: PoolHost = {
    unsavedFor(file, given) {
      const saved = unpatched(() => (isFile(file) ? fs.readFileSync(file) : undefined));
      return saved?.equals(given) ? untracked(() => fs.readFileSync(file)) : undefined;
    },
    afterRun() {
      const reads = watch?.take().filter((it) => !isInstalled(it.path));
      if (reads?.length) journal.append({ type: 'read', reads });
      // A pool is killed, and never exits.
      saveCodeCache();
    },
  };
  aroundModuleLoads((file, module, load) => {
    load();
    if (file.endsWith('LoaderRunner.js')) recordLoaderRuns(asRecord(module.exports), host);
    else if (Array.isArray(module.exports)) recordPostcssIn(module.exports, host);
  });
}

/** `next build` with webpack or Rspack is watched as any other build. With Turbopack it only runs. */
export function catchNextBuild({ project }: Session, { send }: Channel): void {
  onNextProgram((program) => {
    const command = readNextCommand(program);
    const failure = refusalOf(command, project.engine !== 'auto');
    if (failure) send({ type: 'done', failure, reusable: false, reads: [] });
    else if (command.usesTurbopack) reportTurbopackBuild(command, project.config, send);
    return failure !== undefined;
  });
}

function refusalOf(
  { isDev, usesTurbopack, major }: NextCommand,
  wantsOther: boolean,
): Failure | undefined {
  const refusal = (message: string, flag: string): Failure => ({
    kind: 'unsupported',
    message,
    hint: `Choose a script that runs \`next build${flag}\`.`,
  });
  if (isDev) {
    return refusal('`next dev` compiles each page when it is asked for, and makes no bundle.', '');
  }
  return usesTurbopack && wantsOther
    ? refusal(
        'This command builds with Turbopack, and with no other engine.',
        major >= 16 ? ' --webpack' : '',
      )
    : undefined;
}

function reportTurbopackBuild(
  { folder, version }: NextCommand,
  config: string | undefined,
  send: Channel['send'],
): void {
  const opened: Opened = {
    engine: { name: 'turbopack', version },
    setup: { root: process.cwd(), config, mode: 'production', env: [] },
    notices: [
      'Turbopack does not report its modules, so only the files in .next/static are listed. A check has the rules and the times.',
    ],
    rules: [],
    configFiles: [],
    plugins: [],
    hasLastingCache: false,
  };
  send({ type: 'opened', ...opened });
  send({ type: 'ready' });
  process.once('exit', (code) => {
    if (code !== 0 || usesRspack()) return;
    const assets = filesBelow(path.join(folder, '.next/static')).map((file) => {
      return { name: path.relative(folder, file), path: file, size: fs.statSync(file).size };
    });
    send({ type: 'built', opened, result: { ...emptyBuildResult(), assets } });
  });
}

/** Calls `takeOver` as the `next` command is about to run. If it returns true, the command does not. */
function onNextProgram(takeOver: (program: string) => boolean): void {
  aroundModuleLoads((file, _module, load) => {
    const isTakenOver = NEXT_PROGRAM.test(file) && takeOver(file);
    if (!isTakenOver) load();
  });
}
