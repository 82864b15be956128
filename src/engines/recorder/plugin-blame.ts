import type { Failure } from '../../model/failure';
import { listed } from '../../model/format';
import { asRecord } from '../../model/guards';
import { cleanMessage, framesOf, stackOf } from './capture';

let lastThrown: { error: unknown; plugin?: string; changedSettings: string[] } | undefined;

/**
 * Notes that an error came out of a plugin's hook. Only the first, innermost plugin threw it.
 * `changedSettings` are those that the plugin has read, and that we have changed.
 */
export function noteThrower(
  error: unknown,
  plugin: string | undefined,
  changedSettings: string[] = [],
): void {
  if (!lastThrown || lastThrown.error !== error) lastThrown = { error, plugin, changedSettings };
}

/** A failure that names the plugin that threw this error. Undefined if no plugin did. */
export function blameOnPlugin(error: unknown): Failure | undefined {
  if (lastThrown?.plugin === undefined) return undefined;
  const { plugin, changedSettings } = lastThrown;
  // webpack wraps what a hook of a compilation throws, and that is otherwise one of the build's errors.
  const isWrapped = changedSettings.length > 0 && asRecord(error).error === lastThrown.error;
  if (!isWrapped && !isFrom(error, lastThrown.error)) return undefined;
  const cause = cleanMessage(lastThrown.error);
  const location = framesOf(stackOf(lastThrown.error))[0];
  if (changedSettings.length === 0) {
    return { kind: 'plugin', message: `${plugin} failed: ${cause}`, location };
  }
  return {
    kind: 'unsupported',
    code: 'changed-setting',
    message: `${plugin} failed after it had read ${listed(changedSettings)}, which Loader Chain switches off. So this may not be the project's fault: ${cause}`,
    cause,
    hint: 'Build Bundle runs the build with its own settings.',
    location,
  };
}

/** Rspack's native code gives a new error, whose message has the first one's stack. */
function isFrom(error: unknown, thrown: unknown): boolean {
  if (error === thrown) return true;
  const frame = /^\s+(at .+)$/m.exec(stackOf(thrown) ?? '')?.[1];
  const isOfNativeCode = asRecord(error).code === 'GenericFailure';
  return isOfNativeCode && frame !== undefined && cleanMessage(error).includes(frame);
}
