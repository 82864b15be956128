import path from 'node:path';
import { asList, asRecord, asString, isFunction } from '../../model/guards';
import type { PluginLister, RepeatableCall } from './compiler';

/** Lists a postcss-loader call's plugins, by wrapping the `process` that the loader calls with them. */
export const listPostcssPlugins: PluginLister = async (call) => {
  const { implementation = 'postcss' } = call.options;
  const postcss: unknown =
    typeof implementation === 'string' ? call.require(implementation) : implementation;
  const prototype = asRecord(isFunction(postcss) ? Object.getPrototypeOf(postcss([])) : undefined);
  const { process } = prototype;
  if (!isFunction(process)) throw new Error('PostCSS was not found.');

  let plugins: unknown[] = [];
  const runFirst = async (count: number) => {
    prototype.process = function (this: { plugins: unknown[] }, ...args: unknown[]) {
      // Restored at once, since a plugin may run PostCSS itself.
      prototype.process = process;
      plugins = this.plugins;
      return process.apply(
        Object.create(this, { plugins: { value: plugins.slice(0, count) } }),
        args,
      );
    };
    return call.run(call.options).finally(() => {
      prototype.process = process;
    });
  };
  await runFirst(0);

  const fields = plugins.map(
    (it) =>
      Object.assign({ name: isFunction(it) ? it.name : undefined }, it) as Record<string, unknown>,
  );
  const names = fields.map(
    ({ postcssPlugin, name }, index) =>
      asString(postcssPlugin) ??
      (asString(name)?.length ? String(name) : `unnamed plugin ${index + 1}`),
  );
  const autoprefixer = fields[names.indexOf('autoprefixer')];
  return {
    all: names.map((name) => ({ name })),
    targets: autoprefixer && describeTargets(call, autoprefixer.browsers),
    runFirst,
  };
};

/** The oldest version of each browser that autoprefixer targets. */
function describeTargets({ file, require }: RepeatableCall, query: unknown): string | undefined {
  try {
    const browserslist: unknown = require(
      require.resolve('browserslist', { paths: [path.dirname(file), require.resolve('postcss')] }),
    );
    const browsers = isFunction(browserslist) ? asList(browserslist(query, { path: file })) : [];
    return [...new Map(browsers.map((it) => [String(it).split(' ')[0], it])).values()].join(', ');
  } catch {
    // A strict package manager lets only autoprefixer resolve browserslist.
    return undefined;
  }
}
