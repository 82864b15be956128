// What we know of each loader. Code asks this table for a property, and never compares names. A
// loader that is not listed still works, and is judged only by what it did.
import type { Value } from './suggestion';

export type LoaderRole =
  | 'transpiles'
  /** Compiles a style sheet or a template, and leaves it to another loader to make a module of it. */
  | 'preprocesses'
  | 'compiles-component'
  | 'makes-css-module'
  | 'injects-css'
  | 'extracts-css'
  /** Executes the module that it is given, and passes on the text that the module exports. */
  | 'unwraps-module'
  | 'rebases-urls'
  | 'exports-url'
  | 'exports-text'
  | 'runs-rest-in-thread'
  | 'caches-rest'
  | 'reads-source-maps';

export type Compiler = 'Babel' | 'PostCSS' | 'TypeScript' | 'SWC' | 'esbuild' | 'Sass';

export interface OptionSetting {
  path: string[];
  value: Value;
  /**
   * The option belongs to a preset or a plugin, wherever that is listed. `name` is for messages.
   */
  ofAddOn?: { name: string; packages: RegExp };
}

export interface KnownLoader {
  role?: LoaderRole;
  /** The language that it reads, as a message names it, or `anything`. */
  takes?: string;
  gives?: 'JavaScript' | 'CSS' | 'HTML';
  /** It is the usual loader for files with these extensions. */
  extensions?: string[];
  compiler?: Compiler;
  /**
   * It takes the JavaScript module that css-loader makes of a style sheet, and not the CSS itself.
   */
  takesCssModule?: true;
  /** It leaves a module's imports where they are, though it may turn them into `require`. */
  keepsImports?: true;
  /** It turns each `url()`, `@import` or `src` into an import that looks ordinary. */
  importsReferences?: true;
  /** It requests each block of a component again, so it is in the blocks' chains too. */
  requestsBlocks?: true;
  /** The request that loads the loader, for a package whose main file is a plugin. */
  entry?: string;
  /** The packages that must be installed for it to work. */
  needs?: string[];
  /** Well-known presets and plugins, and the packages that its output may import. */
  addOns?: string[];
  /**
   * The plugin that the config must apply, without options. It comes from the loader's package
   * unless `from` is set.
   */
  plugin?: { name: string; isNamedExport: boolean; from?: string };
  /**
   * The option that names its compiler's settings file, and a pattern for the options that make
   * such a file unnecessary.
   */
  settingsFile?: { option: string[]; notNeededWith: RegExp };
  /** Options that have moved. From the major version `since`, the old place is silently ignored. */
  movedOptions?: { from: string[]; to: string[]; since: number }[];
  /**
   * The path of the option that lists more folders to find imports in, followed by its paths in
   * older versions.
   */
  searchedFolders?: string[][];
  /** Each `to…` field is the option to set for that effect. */
  toOmitBom?: OptionSetting;
  toGiveSourceMap?: OptionSetting;
  toImportJsxRuntime?: OptionSetting;
  toMakeUrlsRelative?: OptionSetting;
  toReadDecorators?: OptionSetting;
  toSkipTypeChecks?: OptionSetting;
  toCache?: OptionSetting;
  /** Options that the loader's own errors ask for. `complaint` matches the error. */
  toAnswer?: (OptionSetting & { complaint: RegExp })[];
}

const TRANSPILER = { role: 'transpiles', takes: 'JavaScript', gives: 'JavaScript' } as const;
const SWC: KnownLoader = {
  ...TRANSPILER,
  compiler: 'SWC',
  toImportJsxRuntime: { path: ['jsc', 'transform', 'react', 'runtime'], value: 'automatic' },
  toReadDecorators: { path: ['jsc', 'parser', 'decorators'], value: true },
};
const EXTRACTOR: KnownLoader = {
  role: 'extracts-css',
  takesCssModule: true,
  toMakeUrlsRelative: { path: ['publicPath'], value: 'auto' },
};
const FILE_AS_MODULE = { takes: 'anything', gives: 'JavaScript' } as const;

/** The keys are `Loader.name`. Where several loaders could do a job, advice names the first. */
const LOADERS: Record<string, KnownLoader> = {
  // Scripts
  'babel-loader': {
    ...TRANSPILER,
    extensions: ['jsx'],
    compiler: 'Babel',
    keepsImports: true,
    needs: ['@babel/core'],
    addOns: [
      '@babel/preset-env',
      '@babel/preset-flow',
      '@babel/preset-react',
      '@babel/preset-typescript',
      '@babel/plugin-proposal-decorators',
      '@babel/plugin-transform-runtime',
      '@babel/runtime',
      'core-js',
      'preact',
      'react',
    ],
    settingsFile: { option: ['configFile'], notNeededWith: /presets|configFile|extends|babelrc/ },
    toCache: { path: ['cacheDirectory'], value: true },
    toImportJsxRuntime: {
      ofAddOn: {
        name: 'the JSX preset',
        packages: /(preset-|^@babel\/)react$|transform-react-jsx$/,
      },
      path: ['runtime'],
      value: 'automatic',
    },
  },
  'ts-loader': {
    ...TRANSPILER,
    extensions: ['ts', 'tsx', 'mts', 'cts'],
    compiler: 'TypeScript',
    keepsImports: true,
    needs: ['typescript'],
    addOns: ['tslib'],
    settingsFile: { option: ['configFile'], notNeededWith: /configFile/ },
    toGiveSourceMap: { path: ['compilerOptions', 'sourceMap'], value: true },
    toImportJsxRuntime: { path: ['compilerOptions', 'jsx'], value: 'react-jsx' },
    toSkipTypeChecks: { path: ['transpileOnly'], value: true },
    toAnswer: [{ complaint: /allowTsInNodeModules/, path: ['allowTsInNodeModules'], value: true }],
  },
  'swc-loader': { ...SWC, keepsImports: true, needs: ['@swc/core'] },
  'builtin:swc-loader': { ...SWC, addOns: ['@swc/helpers'] },
  'esbuild-loader': {
    ...TRANSPILER,
    compiler: 'esbuild',
    keepsImports: true,
    toImportJsxRuntime: { path: ['jsx'], value: 'automatic' },
  },
  'eslint-loader': { keepsImports: true },

  // Style sheets
  'css-loader': {
    role: 'makes-css-module',
    takes: 'CSS',
    gives: 'JavaScript',
    extensions: ['css', 'pcss'],
    importsReferences: true,
  },
  'style-loader': { role: 'injects-css', takesCssModule: true },
  'vue-style-loader': { role: 'injects-css', takesCssModule: true },
  'mini-css-extract-plugin': {
    ...EXTRACTOR,
    entry: 'mini-css-extract-plugin/dist/loader',
    plugin: { name: 'MiniCssExtractPlugin', isNamedExport: false },
  },
  '@rspack/core/cssExtractLoader': {
    ...EXTRACTOR,
    plugin: { name: 'CssExtractRspackPlugin', isNamedExport: true, from: '@rspack/core' },
  },
  'to-string-loader': { takesCssModule: true },
  'extract-loader': { role: 'unwraps-module', takesCssModule: true },
  'postcss-loader': {
    role: 'preprocesses',
    takes: 'CSS',
    gives: 'CSS',
    compiler: 'PostCSS',
    needs: ['postcss'],
    addOns: ['autoprefixer', 'cssnano', 'postcss-import', 'postcss-preset-env', 'tailwindcss'],
    settingsFile: {
      option: ['postcssOptions', 'config'],
      notNeededWith: /plugins|config|\[Function/,
    },
  },
  'sass-loader': {
    role: 'preprocesses',
    takes: 'Sass',
    gives: 'CSS',
    extensions: ['scss', 'sass'],
    compiler: 'Sass',
    needs: ['sass'],
    movedOptions: [
      { from: ['sassOptions', 'includePaths'], to: ['sassOptions', 'loadPaths'], since: 16 },
    ],
    searchedFolders: [
      ['sassOptions', 'loadPaths'],
      ['sassOptions', 'includePaths'],
    ],
    toOmitBom: { path: ['sassOptions', 'charset'], value: false },
  },
  'less-loader': {
    role: 'preprocesses',
    takes: 'Less',
    gives: 'CSS',
    extensions: ['less'],
    needs: ['less'],
    searchedFolders: [['lessOptions', 'paths']],
    toAnswer: [
      { complaint: /Inline JavaScript/, path: ['lessOptions', 'javascriptEnabled'], value: true },
    ],
  },
  'stylus-loader': {
    role: 'preprocesses',
    takes: 'Stylus',
    gives: 'CSS',
    extensions: ['styl', 'stylus'],
    needs: ['stylus'],
  },
  'builtin:lightningcss-loader': { role: 'preprocesses', takes: 'CSS', gives: 'CSS' },
  'resolve-url-loader': { role: 'rebases-urls', takes: 'CSS', gives: 'CSS' },

  // Pages and components
  'html-loader': {
    takes: 'HTML',
    gives: 'JavaScript',
    extensions: ['html'],
    importsReferences: true,
  },
  'markdown-loader': { role: 'preprocesses', takes: 'Markdown', gives: 'HTML', extensions: ['md'] },
  'pug-plain-loader': {
    role: 'preprocesses',
    takes: 'Pug',
    gives: 'HTML',
    extensions: ['pug'],
    needs: ['pug'],
  },
  'vue-loader': {
    role: 'compiles-component',
    takes: 'a Vue component',
    gives: 'JavaScript',
    extensions: ['vue'],
    requestsBlocks: true,
    plugin: { name: 'VueLoaderPlugin', isNamedExport: true },
  },
  // It outputs a component's CSS as well as its JavaScript, so `gives` is left out.
  'svelte-loader': { role: 'compiles-component', needs: ['svelte'] },

  // Other files
  'yaml-loader': { takes: 'YAML', gives: 'JavaScript', extensions: ['yaml', 'yml'] },
  'raw-loader': { ...FILE_AS_MODULE, role: 'exports-text' },
  'file-loader': { ...FILE_AS_MODULE, role: 'exports-url' },
  'url-loader': { ...FILE_AS_MODULE, role: 'exports-url' },

  // Any chain
  'thread-loader': { role: 'runs-rest-in-thread', keepsImports: true },
  'cache-loader': { role: 'caches-rest', keepsImports: true },
  'source-map-loader': { role: 'reads-source-maps', keepsImports: true },

  // Real loaders, listed so that they are not taken for typos of a name above or of each other.
  'csv-loader': {},
  'exports-loader': {},
  'imports-loader': {},
  'json-loader': {},
  'json5-loader': {},
  'tslint-loader': {},
};

export const LOADER_NAMES = Object.keys(LOADERS);

/** Empty for a loader that is not in the table. */
export function knownLoader(name: string | undefined): KnownLoader {
  return (name !== undefined && Object.hasOwn(LOADERS, name) && LOADERS[name]) || {};
}

/**
 * Like `knownLoader`, but also for a loader's helpers and aliases, whose names start with the
 * loader's name.
 */
export function knownFamily(name: string): KnownLoader {
  return knownLoader(LOADER_NAMES.find((it) => name.startsWith(it)));
}

export function hasRole(loader: { name: string } | undefined, role: LoaderRole): boolean {
  return knownLoader(loader?.name).role === role;
}

/** True for vue-loader and its helpers, which only pick a block out of its component. */
export function splitsIntoBlocks({ name }: { name: string }): boolean {
  return knownFamily(name).requestsBlocks === true;
}

/** True for a loader that injects CSS into the page, or extracts it into a file. */
export function deliversCss(loader: { name: string }): boolean {
  return hasRole(loader, 'injects-css') || hasRole(loader, 'extracts-css');
}

/** The loader that turns the CSS or HTML output of the named loader into a JavaScript module. */
export function moduleMakerAfter(name: string | undefined): string | undefined {
  const { gives = 'JavaScript' } = knownLoader(name);
  if (gives === 'JavaScript') return undefined;
  return findLoader((it) => it.takes === gives && it.gives === 'JavaScript');
}

/** The name of the first loader in the table that fits. */
export function findLoader(fits: (known: KnownLoader) => unknown): string | undefined {
  return LOADER_NAMES.find((name) => fits(knownLoader(name)));
}

/** The loader to recommend for a role. */
export function loaderFor(role: LoaderRole): string {
  const name = findLoader((it) => it.role === role);
  if (name === undefined) throw new Error(`No loader in the table has the role ${role}.`);
  return name;
}

export function usualLoaderFor(extension: string): string | undefined {
  return findLoader(({ extensions }) => extensions?.includes(extension));
}

/** Where an option of any known loader has moved to. */
export function newerOptionPath(path: string[]): string[] | undefined {
  return Object.values(LOADERS)
    .flatMap(({ movedOptions = [] }) => movedOptions)
    .find(({ from }) => from.join('.') === path.join('.'))?.to;
}

/** Every package that the table names. */
export function knownPackages(): string[] {
  return Object.entries(LOADERS)
    .flatMap(([name, { needs = [], addOns = [] }]) => [name, ...needs, ...addOns])
    .filter((name) => !name.startsWith('builtin:') && !knownLoader(name).plugin?.from);
}
