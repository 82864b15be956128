// Finds the rules that the `webpack()` of next.config.js would add, to compare them with Turbopack's.
import { cleanMessage } from '../../../engines/recorder/capture';
import { compileRules, type Rule } from '../../../engines/rules/rule';
import { writtenRules } from '../../../engines/rules/written';
import { asRecord, isFunction } from '../../../model/guards';
import type { NextApi, NextConfig } from './api';
import { webpackConfigsOf } from './webpack';

type WebpackFunction = (config: unknown, context: unknown) => unknown;

/** Those for the browser. */
export async function rulesOfWebpackFunction(next: NextApi, loaded: NextConfig): Promise<Rule[]> {
  const { webpack } = loaded.config;
  if (!isFunction(webpack)) return [];
  const added = addedToOutline(webpack, next) ?? (await addedToRealConfig(webpack, next, loaded));
  return compileRules(added, { path: 'webpack()', ident: '', author: 'user' }, { vetted: true });
}

/**
 * Making Next's real config takes most of a second, and many functions only add to it. So the function
 * is first given an outline that can only be added to. Nothing if it looks at anything else.
 */
function addedToOutline(webpack: WebpackFunction, { command }: NextApi): unknown[] | undefined {
  const seen = { hasLookedFurther: false };
  const lookFurther = () => {
    seen.hasLookedFurther = true;
    throw new Error('The outline of the config does not have that.');
  };
  const only = (members: object) =>
    new Proxy(members, {
      get: (_, key) =>
        Object.hasOwn(members, key) ? asRecord(members)[String(key)] : lookFurther(),
      set: (_, key, value) =>
        key !== 'rules' && key !== 'module' ? Reflect.set(members, key, value) : lookFurther(),
      has: lookFurther,
      ownKeys: lookFurther,
    });

  const added: unknown[] = [];
  const rules = only({ push: (...more: unknown[]) => added.push(...more) });
  const config = only({ module: only({ rules }), resolve: only({ alias: only({}) }) });
  const defaultLoaders = only({ babel: 'next-swc-loader' });
  const context = only({
    isServer: false,
    dev: command.isDev,
    dir: command.folder,
    defaultLoaders,
  });
  try {
    return webpack(config, context) === config && !seen.hasLookedFurther ? added : undefined;
  } catch {
    return undefined;
  }
}

async function addedToRealConfig(
  own: WebpackFunction,
  next: NextApi,
  loaded: NextConfig,
): Promise<unknown[]> {
  let added: unknown[] = [];
  const webpack = (config: Record<string, unknown>, context: unknown) => {
    const before = new Set(writtenRules(config).map(({ written }) => written));
    const result = own(config, context) ?? config;
    const fresh = writtenRules(asRecord(result)).filter(({ written }) => !before.has(written));
    const isOutermost = (inner: string) => !fresh.some((it) => inner.startsWith(`${it.path}.`));
    added = fresh.filter((it) => isOutermost(it.path)).map(({ written }) => written);
    return result;
  };
  // Turbopack never calls the function, so its failure is none of the build's.
  await webpackConfigsOf(next, { ...loaded, config: { ...loaded.config, webpack } }, [
    'client',
  ]).catch((error: unknown) =>
    console.warn(
      `The config's webpack() could not be compared with turbopack.rules: ${cleanMessage(error)}`,
    ),
  );
  return added;
}
