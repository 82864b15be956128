import { dependsOn, readManifest } from '../../../source/manifest';
import type { Channel } from '../../channel';
import type { Disk } from '../../disk';
import type { Session } from '../../session';
import { Worker } from '../../worker';
import { aroundModuleLoads } from '../module-loads';
import { NEXT_PROGRAM, readNextCommand } from './command';
import { loadNext } from './config';
import { NEXT_RSPACK } from './rspack';

/** Lets the script run as far as the `next` command, and takes that command's place. */
export function catchNext(
  session: Session,
  channel: Channel,
  disk: Disk,
  onCaught: () => void,
): void {
  onNextProgram((program) => {
    onCaught();
    const { nodeEnv } = session.project.overrides;
    if (nodeEnv !== undefined) process.env.NODE_ENV = nodeEnv;
    new Worker(session, channel, disk, () => loadNext(program, session.project)).start();
    return true;
  });
}

/** Only `next build` with webpack makes a bundle that we can watch. */
export function refuseOtherBuilds({ send }: Channel): void {
  onNextProgram((program) => {
    const { isDev, usesTurbopack, major, folder } = readNextCommand(program);
    if (!isDev && !usesTurbopack) return false;
    const failure = {
      kind: 'unsupported' as const,
      message: isDev
        ? '`next dev` compiles each page when it is asked for, and makes no bundle.'
        : 'This command builds with Turbopack, which Loader Chain does not drive.',
      hint: `Choose a script that runs \`next build${major >= 16 ? ' --webpack' : ''}\`.`,
    };
    // From version 16, next-rspack takes the place of the default bundler.
    const isRspack = !isDev && dependsOn(readManifest(folder), 'next-rspack');
    send({ type: 'done', failure: isRspack ? NEXT_RSPACK : failure, reusable: false, reads: [] });
    return true;
  });
}

/** Calls `takeOver` as the `next` command is about to run. If it returns true, the command does not. */
function onNextProgram(takeOver: (program: string) => boolean): void {
  aroundModuleLoads((file, _module, load) => {
    const isTakenOver = NEXT_PROGRAM.test(file) && takeOver(file);
    if (!isTakenOver) load();
  });
}
