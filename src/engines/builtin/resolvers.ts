import fs from 'node:fs';
import { CachedInputFileSystem, ResolverFactory } from 'enhanced-resolve';
import type { ResolveOptions, ResolveRequest, Resolver } from 'enhanced-resolve';
import { asList, asRecord, isRecord } from '../../model/guards';
import type { Settings } from './settings';

type Options = Record<string, unknown>;

export interface Found {
  /** With its query and fragment. False if the config or a `browser` field ignores the request. */
  result: string | false;
  details?: ResolveRequest;
}

const NOT_A_LINK = Object.assign(new Error('Not a symbolic link.'), { code: 'EINVAL' });

/** The resolver asks of each file whether it exists, then whether it is a link. One look answers both. */
function lookingOnce(): object {
  let lastPlain: string | undefined;
  return {
    ...fs,
    statSync(file: string) {
      const stats = fs.lstatSync(file);
      lastPlain = stats.isSymbolicLink() ? undefined : file;
      return lastPlain ? stats : fs.statSync(file);
    },
    readlinkSync(file: string) {
      if (file === lastPlain) throw NOT_A_LINK;
      return fs.readlinkSync(file);
    },
  };
}

/** Finds files and loaders as webpack does: enhanced-resolve, under webpack's default options. */
export class Resolvers {
  readonly fileSystem = new CachedInputFileSystem(lookingOnce() as never, Infinity);
  readonly forLoaders: Resolver;
  private readonly byKey = new Map<string, Resolver>();

  constructor(private readonly settings: Settings) {
    const defaults = {
      extensions: ['.js'],
      mainFields: ['loader', 'main'],
      conditionNames: ['loader', 'require', 'node'],
    };
    this.forLoaders = this.create(overlay(defaults, asRecord(settings.config.resolveLoader)));
  }

  /** `overrides` come from rules or a loader. With a `key`, the resolver is made only once. */
  forFiles(category: string, overrides: Options[] = [], key?: string): Resolver {
    const known = key === undefined ? undefined : this.byKey.get(key);
    if (known) return known;

    const { config, context, mode, target } = this.settings;
    const syntax = { esm: ['import', 'module'], commonjs: ['require', 'module'] }[category] ?? [];
    const defaults = {
      extensions: ['.js', '.json'],
      mainFields: target === 'web' ? ['browser', 'module', 'main'] : ['module', 'main'],
      aliasFields: target === 'web' ? ['browser'] : [],
      conditionNames: [
        'webpack',
        mode === 'development' ? mode : 'production',
        target === 'web' ? 'browser' : 'node',
        ...syntax,
      ],
      roots: [context],
      preferRelative: category === 'url',
    };
    const layers = [asRecord(config.resolve), ...overrides].flatMap((layer) => [
      layer,
      asRecord(asRecord(layer.byDependency)[category]),
    ]);
    const resolver = this.create(layers.reduce(overlay, defaults));
    if (key !== undefined) this.byKey.set(key, resolver);
    return resolver;
  }

  private create(options: Options): Resolver {
    return ResolverFactory.createResolver({
      ...(options as Partial<ResolveOptions>),
      // The classic dialect lists '' to allow a full name, which is always allowed now.
      extensions: asList(options.extensions).map(String).filter(Boolean),
      unsafeCache: false,
      useSyncFileSystemCalls: true,
      fileSystem: this.fileSystem,
    });
  }
}

/** In a list, `'...'` stands for what the list held before. */
function overlay(base: Options, over: Options): Options {
  const merged = { ...base };
  for (const [key, value] of Object.entries(over)) {
    const before = base[key];
    if (Array.isArray(value)) {
      merged[key] = value.flatMap((it: unknown) => (it === '...' ? asList(before) : [it]));
    } else if (isRecord(value) && isRecord(before)) merged[key] = { ...before, ...value };
    else if (value !== undefined) merged[key] = value;
  }
  return merged;
}

export function find(
  resolver: Resolver,
  from: string,
  request: string,
  issuer = '',
): Promise<Found> {
  return new Promise((resolve, reject) => {
    resolver.resolve({ issuer }, from, request, {}, (error, result, details) => {
      if (error) reject(error);
      else resolve({ result: result ?? false, details });
    });
  });
}
