import { cleanMessage, framesOf, stackOf } from '../engines/recorder/capture';
import { ownFault } from '../engines/recorder/own-fault';
import { FailureError, toFailure, type Failure } from '../model/failure';
import { describeTap, type OpenTap } from '../model/open-tap';
import type { Channel } from './channel';
import { findWebpack } from './choose-engine';
import { missingNodeOptions } from './launch/node-options';
import type { Session } from './session';

export const STALLED: Failure = {
  kind: 'timeout',
  message: 'It is asynchronous and never called back.',
};

/** Nothing is left to run, so the tap that is still open can never answer. */
export function stalledIn(tap: OpenTap | undefined): Failure {
  if (!tap) return STALLED;
  return {
    kind: 'timeout',
    message: `${describeTap(tap)} is asynchronous and never called back.`,
    hint: 'It must call its callback, or settle its promise, on every path.',
  };
}

export const NEVER_LOADED: Failure = {
  kind: 'config',
  message: 'The config never finished loading: it waits for a promise that nothing settles.',
};

/** For an error that ends a job. Where the project's code threw it, that place is named. */
export function thrownFailure(error: unknown): Failure {
  if (error instanceof FailureError) return error.failure;
  const innermostFrame = /^\s+at (?!.*\bnode:).*[\\/].*$/m.exec(stackOf(error) ?? '')?.[0];
  const [location] = framesOf(innermostFrame);
  return { ...toFailure(error, 'build'), location };
}

export function uncaughtFailure(
  error: unknown,
  hasOpened: boolean,
  loaders: { name: string; path: string }[] = [],
): Failure {
  const ours = ownFault(error);
  if (ours) return ours;
  const frames = framesOf(stackOf(error));
  const loader = loaders.find(({ path }) => frames.some(({ file }) => file === path));
  return {
    kind: hasOpened ? 'crash' : 'config',
    message: `${loader?.name ?? 'The project'} threw an error that nothing caught: ${cleanMessage(error)}`,
    location: frames.find(({ file }) => !/node_modules.(webpack|loader-runner)\W/.test(file)),
  };
}

/** Asks the parent for a new process if the project's webpack needs more flags for Node. True if so. */
export function restartIfNeeded(session: Session, { send }: Channel): boolean {
  const { project } = session;
  const webpack = project.launch || project.engine === 'builtin' ? undefined : findWebpack(project);
  const nodeOptions = missingNodeOptions(webpack?.version, session);
  if (nodeOptions.length > 0) send({ type: 'restart', nodeOptions });
  return nodeOptions.length > 0;
}
