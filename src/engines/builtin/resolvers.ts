import fs from 'node:fs';
import path from 'node:path';
import { CachedInputFileSystem, ResolverFactory } from 'enhanced-resolve';
import type { ResolveOptions, ResolveRequest, Resolver } from 'enhanced-resolve';
import { asList, asRecord, isRecord } from '../../model/guards';
import type { Settings } from './settings';

type ResolverOptions = Record<string, unknown>;

export interface Resolution {
  /** With its query and fragment. False if the config or a `browser` field ignores the request. */
  result: string | false;
  details?: ResolveRequest;
}

/** enhanced-resolve's own defaults, written out so that `'...'` in a config has them to stand for. */
const BASE_OPTIONS = { mainFiles: ['index'], exportsFields: ['exports'] };

/** Finds files and loaders as webpack does: enhanced-resolve, under webpack's default options. */
export class Resolvers {
  readonly fileSystem = new CachedInputFileSystem(fs, Infinity);
  readonly forLoaders: Resolver;
  private readonly byKey = new Map<string, Resolver>();

  constructor(private readonly settings: Settings) {
    const defaults = {
      ...BASE_OPTIONS,
      extensions: ['.js'],
      mainFields: ['loader', 'main'],
      conditionNames: ['loader', 'require', 'node'],
    };
    this.forLoaders = this.create(mergeOptions(defaults, asRecord(settings.config.resolveLoader)));
  }

  /** `overrides` come from rules or a loader. With a `key`, the resolver is made only once. */
  forFiles(category: string, overrides: ResolverOptions[] = [], key?: string): Resolver {
    const known = key === undefined ? undefined : this.byKey.get(key);
    if (known) return known;

    const layers = [asRecord(this.settings.config.resolve), ...overrides].flatMap((layer) => {
      const byCategory = asRecord(layer.byDependency);
      return [layer, asRecord(byCategory[category] ?? byCategory.default)];
    });
    const resolver = this.create(layers.reduce(mergeOptions, defaultsFor(category, this.settings)));
    if (key !== undefined) this.byKey.set(key, resolver);
    return resolver;
  }

  private create(options: ResolverOptions): Resolver {
    return ResolverFactory.createResolver({
      ...(options as Partial<ResolveOptions>),
      extensions: asList(options.extensions).map(String),
      unsafeCache: false,
      useSyncFileSystemCalls: true,
      fileSystem: this.fileSystem,
    });
  }
}

/** webpack's default `resolve` options for one kind of dependency, such as `esm` or `url`. */
function defaultsFor(category: string, settings: Settings): ResolverOptions {
  const { context, mode, target, nativeExtensions } = settings;
  const ifNative = (...extensions: string[]) =>
    extensions.filter((it) => nativeExtensions.includes(it));
  // Looking for TypeScript slows every request, so that is done only in a project that has it.
  const hasTypeScript =
    nativeExtensions.includes('.ts') && fs.existsSync(path.join(context, 'tsconfig.json'));
  const conditionNames = [
    'webpack',
    mode === 'development' ? mode : 'production',
    target === 'web' ? 'browser' : 'node',
  ];
  const commonOptions = {
    ...BASE_OPTIONS,
    modules: ['node_modules'],
    mainFields: ['main'],
    importsFields: ['imports'],
    conditionNames,
    roots: [context],
    preferRelative: category === 'url',
    ...(hasTypeScript && {
      extensionAlias: { '.js': ['.js', '.ts'], '.cjs': ['.cjs', '.cts'], '.mjs': ['.mjs', '.mts'] },
      tsconfig: true,
    }),
  };
  const isImport = /^(esm|loaderImport|wasm|worker)$/.test(category);
  if (!isImport && !/^(commonjs|amd|loader|unknown|undefined)$/.test(category)) {
    return commonOptions;
  }

  const browser = target === 'web' ? ['browser'] : [];
  const syntax = [...(hasTypeScript ? ['typescript'] : []), isImport ? 'import' : 'require'];
  return {
    ...commonOptions,
    extensions: [
      ...(hasTypeScript ? ['.ts'] : []),
      '.js',
      '.json',
      '.wasm',
      ...(isImport ? ifNative('.html', '.css') : []),
    ],
    mainFields: [...browser, 'module', 'main'],
    aliasFields: browser,
    conditionNames: [...syntax, 'module-sync', 'module', ...conditionNames],
  };
}

/** In a list, `'...'` stands for what the list held before. */
function mergeOptions(base: ResolverOptions, overrides: ResolverOptions): ResolverOptions {
  const merged = { ...base };
  for (const [key, value] of Object.entries(overrides)) {
    const before = base[key];
    if (Array.isArray(value)) {
      merged[key] = value.flatMap((it: unknown) => (it === '...' ? asList(before) : [it]));
    } else if (isRecord(value) && isRecord(before)) merged[key] = { ...before, ...value };
    else if (value !== undefined) merged[key] = value;
  }
  return merged;
}

export function resolveWith(
  resolver: Resolver,
  from: string,
  request: string,
  issuer = '',
): Promise<Resolution> {
  return new Promise((resolve, reject) => {
    resolver.resolve({ issuer }, from, request, {}, (error, result, details) => {
      if (error) reject(error);
      else resolve({ result: result ?? false, details });
    });
  });
}
