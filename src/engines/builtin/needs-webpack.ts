import { messageOf } from '../../model/failure';
import { asList, asRecord } from '../../model/guards';
import { LOADER_NAMES } from '../../model/loaders';
import type { Config } from '../engine';
import { loaderName } from '../recorder/loader-name';
import type { LoaderContext } from './loader-context';

/** All that webpack gives a loader's `this`, and this engine does not. */
const ONLY_IN_WEBPACK = ['_compiler', '_module'];

/** For each member that was looked for in vain: the path of the last loader to do so. */
type MissingMembers = Map<string, string>;

/** The project uses a feature of webpack that the built-in engine lacks. */
export class NeedsWebpackError extends Error {
  constructor(lacking: string) {
    super(needsWebpackMessage(lacking));
  }
}

export function needsWebpackMessage(what: string): string {
  return `The built-in engine has no ${what}, so this needs webpack. Install webpack for it.`;
}

/** Stands in for one of webpack's objects. Reading a member that `known` lacks throws. */
export function partialStandIn(name: string, known: object): object {
  return new Proxy(known, {
    get(target, member): unknown {
      if (typeof member === 'symbol' || member in target) return Reflect.get(target, member);
      throw new NeedsWebpackError(`${name}.${member}`);
    },
  });
}

/**
 * Collects the members that loaders read from `this` and do not find. That alone is no error: many
 * look for `_compiler`, or for a member that their plugin adds, and manage without.
 */
export function watchMissingMembers(context: LoaderContext): MissingMembers {
  const missing: MissingMembers = new Map();
  const get = (target: object, member: string | symbol): unknown => {
    if (!(member in target)) {
      missing.set(String(member), context.loaders[context.loaderIndex]?.path ?? '');
    }
    return Reflect.get(target, member);
  };
  Object.setPrototypeOf(context, new Proxy({}, { get }));
  return missing;
}

/** For loaders that went on without a member of webpack's. The well-known ones are known to manage. */
export function missingMemberNotices(missing: MissingMembers): string[] {
  return [...missing]
    .map(([member, loader]) => ({ member, name: loaderName(loader) }))
    .filter(({ member, name }) => ONLY_IN_WEBPACK.includes(member) && !LOADER_NAMES.includes(name))
    .map(
      ({ member, name }) =>
        `${name} looked for this.${member}, which the built-in engine lacks, so its output may differ under webpack.`,
    );
}

/** The message for a loader that seems to have failed only for lack of webpack. Else undefined. */
export function blameOnEngine(
  failure: unknown,
  missing: MissingMembers,
  config: Config,
): string | undefined {
  if (failure instanceof NeedsWebpackError) return failure.message;
  const message = messageOf(failure);
  const isTypeError = failure instanceof TypeError;
  const webpackMember = [...missing.keys()].findLast((it) => ONLY_IN_WEBPACK.includes(it));
  if (webpackMember && isTypeError) return needsWebpackMessage(`this.${webpackMember}`);

  const plugins = asList(config.plugins).filter(Boolean);
  const letters = (text: string) => text.toLowerCase().replace(/[^a-z]/g, '');
  const namesAPlugin = plugins.some((plugin) => {
    const name = letters(asRecord(plugin).constructor.name);
    return /.plugin$/.test(name) && letters(message).includes(name);
  });
  const missedPluginMember = missing.size > 0 && (isTypeError || /plugin/i.test(message));
  return namesAPlugin || (plugins.length > 0 && missedPluginMember)
    ? `${needsWebpackMessage('plugins')} The loader looked for what a plugin of the config sets up.`
    : undefined;
}
