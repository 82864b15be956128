import type { Failure } from '../../model/failure';
import { cleanMessage, framesOf, stackOf } from './capture';

let lastThrown: { error: unknown; plugin?: string } | undefined;

/** Notes that an error came out of a plugin's hook. Only the first, innermost plugin threw it. */
export function noteThrower(error: unknown, plugin: string | undefined): void {
  if (!lastThrown || lastThrown.error !== error) lastThrown = { error, plugin };
}

/** A failure that names the plugin that threw this error. Undefined if no plugin did. */
export function blameOnPlugin(error: unknown): Failure | undefined {
  if (lastThrown?.plugin === undefined || lastThrown.error !== error) return undefined;
  return {
    kind: 'plugin',
    message: `${lastThrown.plugin} failed: ${cleanMessage(error)}`,
    location: framesOf(stackOf(error))[0],
  };
}
