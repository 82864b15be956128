import fs from 'node:fs';
import path from 'node:path';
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

/** enhanced-resolve would assume these too. They are written out for `'...'` to stand for. */
const BASE = { mainFiles: ['index'], exportsFields: ['exports'] };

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
      ...BASE,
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

    const layers = [asRecord(this.settings.config.resolve), ...overrides].flatMap((layer) => {
      const byCategory = asRecord(layer.byDependency);
      return [layer, asRecord(byCategory[category] ?? byCategory.default)];
    });
    const resolver = this.create(layers.reduce(overlay, defaultsFor(category, this.settings)));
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

function defaultsFor(category: string, settings: Settings): Options {
  const { context, mode, target, ownExtensions } = settings;
  const own = (...extensions: string[]) => extensions.filter((it) => ownExtensions.includes(it));
  // Looking for TypeScript slows every request, so that is done only in a project that has it.
  const hasTypeScript =
    ownExtensions.includes('.ts') && fs.existsSync(path.join(context, 'tsconfig.json'));
  const conditionNames = [
    'webpack',
    mode === 'development' ? mode : 'production',
    target === 'web' ? 'browser' : 'node',
  ];
  const forAny = {
    ...BASE,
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
  if (!isImport && !/^(commonjs|amd|loader|unknown|undefined)$/.test(category)) return forAny;

  const browser = target === 'web' ? ['browser'] : [];
  const syntax = [...(hasTypeScript ? ['typescript'] : []), isImport ? 'import' : 'require'];
  return {
    ...forAny,
    extensions: [
      ...(hasTypeScript ? ['.ts'] : []),
      '.js',
      '.json',
      '.wasm',
      ...(isImport ? own('.html', '.css') : []),
    ],
    mainFields: [...browser, 'module', 'main'],
    aliasFields: browser,
    conditionNames: [...syntax, 'module-sync', 'module', ...conditionNames],
  };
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
