import { createHash, getHashes } from 'node:crypto';
import { createRequire } from 'node:module';
import path from 'node:path';
import querystring from 'node:querystring';
import type { validate } from 'schema-utils';
import { asList, asRecord, asString, isFunction } from '../../model/guards';
import { splitResource } from '../../model/request';
import type { ResolvedChain } from '../chain';
import { compilationStandIn, OUTPUT_DEFAULTS } from './compilation-stand-in';
import type { LoaderContext } from './loader-context';
import { NeedsWebpackError } from './needs-webpack';
import { resolveWith, type Resolvers } from './resolvers';
import type { Settings } from './settings';

/** What a module's loaders produce besides its content. */
export interface SideOutput {
  files: Map<string, string | Buffer>;
  warnings: unknown[];
  errors: unknown[];
}

export interface LoaderHost {
  settings: Settings;
  resolvers: Resolvers;
  loadModule: (
    request: string,
  ) => Promise<{ source: string | Buffer; resource: string; type: string }>;
}

type Callback = (error: unknown, ...results: unknown[]) => void;

const LOG_METHODS =
  'error warn info log debug trace assert status clear group groupCollapsed groupEnd time timeLog timeEnd timeAggregate timeAggregateEnd profile profileEnd';

/** The members of a loader's `this` through which it asks things of the bundler. */
export function createLoaderApi(
  context: LoaderContext,
  chain: ResolvedChain,
  host: LoaderHost,
  output: SideOutput,
): object {
  const { settings, resolvers } = host;
  const { config } = settings;

  const getResolve = (options: Record<string, unknown> = {}) => {
    const ruleOptions = chain.matching?.match.matched.map(({ written }) =>
      asRecord(written.resolve),
    );
    const category = asString(options.dependencyType) ?? 'undefined';
    const resolver = resolvers.forFiles(category, [...(ruleOptions ?? []), options]);
    return (from: string, request: string, callback?: Callback) => {
      const found = resolveWith(resolver, from, request);
      if (!callback) return found.then(({ result }) => result);
      found.then(({ result, details }) => callback(null, result, details), callback);
      return undefined;
    };
  };

  // As in webpack, the config's `loader` key cannot replace what the runner itself provides.
  const configured = Object.entries(asRecord(config.loader)).filter(
    ([name]) => !(name in context) && name !== 'loadModule' && name !== 'importModule',
  );

  return {
    version: 2,
    webpack: true,
    mode: settings.mode,
    target: settings.target,
    rootContext: settings.context,
    sourceMap: settings.sourceMaps,
    ...OUTPUT_DEFAULTS,
    hashSalt: settings.output.hashSalt,
    fs: resolvers.fileSystem,
    utils: { contextify, absolutify, createHash: hashOfType },

    getOptions: (schema?: object) =>
      parseOptions(chain.links[context.loaderIndex]?.item.options, schema),
    getResolve,
    resolve: (from: string, request: string, callback: Callback) =>
      getResolve()(from, request, callback),
    emitFile(name: string, content: string | Buffer) {
      output.files.set(name, content);
    },
    emitWarning(warning: unknown) {
      output.warnings.push(warning);
    },
    emitError(error: unknown) {
      output.errors.push(error);
    },
    addBuildDependency: () => undefined,
    // webpack keeps log entries out of sight too. An inspection shows them on their step.
    getLogger: silentLogger,
    loadModule(request: string, callback: Callback) {
      host
        .loadModule(request)
        .then(({ source, ...module }) => callback(null, source, null, module), callback);
    },
    importModule: () => {
      throw new NeedsWebpackError('this.importModule');
    },

    _compilation: compilationStandIn(settings),

    // Members that loaders in the style of webpack 1 expect.
    fileName: splitResource(chain.resource).path,
    options: config,
    debug: config.debug ?? false,

    ...Object.fromEntries(configured),
  };
}

function silentLogger(): object {
  const methods = LOG_METHODS.split(' ').map((name) => [name, () => undefined] as const);
  return { ...Object.fromEntries(methods), getChildLogger: silentLogger };
}

/** `this.getOptions`: parses options that are a query or JSON text, and validates them. */
function parseOptions(given: unknown, schema: object | undefined): unknown {
  let options = given ?? {};
  if (typeof options === 'string') {
    options = /^\{.*\}$/s.test(options)
      ? (JSON.parse(options) as object)
      : querystring.parse(options, '&', '=', { maxKeys: 0 });
  }
  if (
    schema &&
    Object.keys(asRecord(options)).length + asList(asRecord(schema).required).length > 0
  ) {
    // The validator is large and seldom needed, so it is a bundle of its own.
    const validator = createRequire(__filename)(path.join(__dirname, 'validator.js')) as {
      validate: typeof validate;
    };
    validator.validate(schema, asRecord(options), { name: 'Loader', baseDataPath: 'options' });
  }
  return options;
}

/** webpack's own MD4 and xxHash are not in Node, so SHA-256 stands in for them. */
function hashOfType(type: unknown) {
  if (isFunction(type)) return Reflect.construct(type, []) as unknown;
  return createHash(getHashes().find((name) => name === type && name !== 'md4') ?? 'sha256');
}

function mapPaths(request: string, change: (file: string) => string): string {
  return request
    .split('!')
    .map((part) => part.replace(/^[^?]+/, change))
    .join('!');
}

function contextify(from: string, request: string): string {
  return mapPaths(request, (file) => {
    if (!path.isAbsolute(file)) return file;
    const relative = path.relative(from, file).replaceAll(path.sep, '/');
    return relative.startsWith('../') || path.isAbsolute(relative) ? relative : `./${relative}`;
  });
}

function absolutify(from: string, request: string): string {
  return mapPaths(request, (file) => (/^\.\.?\//.test(file) ? path.join(from, file) : file));
}
