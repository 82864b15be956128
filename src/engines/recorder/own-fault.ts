// Tells a failure that Loader Chain has caused from one of the project's.
import path from 'node:path';
import { FailureError, type Failure } from '../../model/failure';
import { asRecord } from '../../model/guards';
import { cleanMessage, stackOf } from './capture';

/** Rspack draws a line before each frame of an error that has passed through its native code. */
const FRAME = /^[\s│]+at (?:async )?(?:[^(\n]*\()?((?:\/|file:|[a-z]:\\).+?):\d+:\d+\)?$/im;
/** What the language throws. Node's own errors have a `code`, and the view of the disk passes those on. */
const SLIP = /^[\s×]*(TypeError|ReferenceError): /;

/** The failure for a slip in our own code. Undefined for any other error. */
export function ownFault(error: unknown): Failure | undefined {
  if (error instanceof FailureError) {
    return error.failure.kind === 'internal' ? error.failure : undefined;
  }
  if (asRecord(error).name === 'HookWebpackError') return ownFault(asRecord(error).error);
  // Native code gives the first error as the message of a second.
  const text = [cleanMessage(error), stackOf(error) ?? ''].find((it) => SLIP.test(it));
  const file = FRAME.exec(text ?? '')?.[1];
  const isOfNode = String(asRecord(error).code).startsWith('ERR_');
  if (text === undefined || isOfNode || file === undefined || path.dirname(file) !== __dirname) {
    return undefined;
  }
  const [cause = ''] = text.replace(/^[\s×]+/, '').split('\n');
  return {
    kind: 'internal',
    message: `This failure is caused by Loader Chain, not by the project. Its own code threw ${cause}`,
    cause,
    hint: 'Please report it, with the version of your bundler.',
  };
}

/** For a `catch` that is about to put an error down to the project. */
export function throwIfOwnFault(error: unknown): void {
  const failure = ownFault(error);
  if (failure) throw new FailureError(failure);
}
