import { messageOf } from '../../model/failure';
import { asList, asRecord } from '../../model/guards';
import type { Config } from '../engine';

/** The project may be right: it is this engine that cannot go on. */
export class NeedsWebpack extends Error {
  constructor(lacking: string) {
    super(lacks(lacking));
  }
}

export function lacks(what: string): string {
  return `The built-in engine has no ${what}, so this needs webpack. Install webpack for it.`;
}

/** Stands in for one of webpack's objects. Asking it for more than is known is an error. */
export function standIn(name: string, known: object): object {
  return new Proxy(known, {
    get(target, member): unknown {
      if (typeof member === 'symbol' || member in target) return Reflect.get(target, member);
      throw new NeedsWebpack(`${name}.${member}`);
    },
  });
}

/**
 * Collects the members that loaders look for on `this` in vain. Many look for `_compiler`, or for
 * a plugin's mark, and manage without, so looking is not yet an error.
 */
export function watchMissingMembers(context: object): Set<string> {
  const missing = new Set<string>();
  const get = (target: object, member: string | symbol): unknown => {
    if (!(member in target)) missing.add(String(member));
    return Reflect.get(target, member);
  };
  Object.setPrototypeOf(context, new Proxy({}, { get }));
  return missing;
}

/** Why a loader's failure is this engine's doing, where there is evidence that it is. */
export function adviceFor(
  failure: unknown,
  missing: Set<string>,
  config: Config,
): string | undefined {
  if (failure instanceof NeedsWebpack) return failure.message;
  const message = messageOf(failure);
  const stumbled = failure instanceof TypeError;
  const own = [...missing].findLast((member) => member === '_compiler' || member === '_module');
  if (own && stumbled) return lacks(`this.${own}`);

  const plugins = asList(config.plugins).filter(Boolean);
  const letters = (text: string) => text.toLowerCase().replace(/[^a-z]/g, '');
  const isNamed = plugins.some((plugin) => {
    const name = letters(asRecord(plugin).constructor.name);
    return /.plugin$/.test(name) && letters(message).includes(name);
  });
  const missedItsMark = missing.size > 0 && (stumbled || /plugin/i.test(message));
  return isNamed || (plugins.length > 0 && missedItsMark)
    ? `${lacks('plugins')} The loader looked for what a plugin of the config sets up.`
    : undefined;
}
