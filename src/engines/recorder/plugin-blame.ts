import type { Failure } from '../../model/failure';
import { cleanMessage, framesOf, stackOf } from './capture';

let last: { error: unknown; plugin?: string } | undefined;

/** The first to be named for an error has thrown it, and the others only let it pass. */
export function noteThrower(error: unknown, plugin: string | undefined): void {
  if (!last || last.error !== error) last = { error, plugin };
}

/** Nothing unless a plugin threw this. */
export function blameOnPlugin(error: unknown): Failure | undefined {
  if (last?.plugin === undefined || last.error !== error) return undefined;
  return {
    kind: 'plugin',
    message: `${last.plugin} failed: ${cleanMessage(error)}`,
    location: framesOf(stackOf(error))[0],
  };
}
