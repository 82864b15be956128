import { RULE_PROPERTIES } from '../rules/rule';

// All that the engine understands. What is not listed here is named in a notice, a warning or an
// error, so a new feature of webpack is never passed over in silence. The manual's tables are
// tested against these lists.

const words = (text = '') => text.split(/\s+/).filter(Boolean);

interface OptionSupport {
  understood: string[];
  /** Ignored, since they affect only a build's speed, what it prints, or the bundle's size. */
  harmless: string[];
  /** Supported only when off or empty. */
  onlyOff: string[];
}

const options = (understood: string, harmless?: string, onlyOff?: string): OptionSupport => ({
  understood: words(understood),
  harmless: words(harmless),
  onlyOff: words(onlyOff),
});

export const OPTIONS = {
  config: options(
    'context debug entry experiments extends loader mode module name optimization output resolve resolveLoader target',
    'bail cache infrastructureLogging parallelism performance profile snapshot stats watchOptions',
    'devServer devtool dotenv externals ignoreWarnings plugins watch',
  ),
  entry: options('filename import layer'),
  output: options(
    'assetModuleFilename chunkFilename filename path publicPath uniqueName',
    'compareBeforeEmit pathinfo sourcePrefix',
    'clean crossOriginLoading module',
  ),
  module: options('generator loaders parser rules', 'unsafeCache', 'noParse'),
  rule: options(RULE_PROPERTIES.join(' ')),
  parser: options('dataUrlCondition parse', 'exportsDepth'),
  generator: options('emit filename publicPath', 'JSONParse'),
  resolve: options(
    `alias aliasFields byDependency conditionNames descriptionFiles enforceExtension exportsFields
     extensionAlias extensions fallback fullySpecified importsFields mainFields mainFiles modules
     plugins preferAbsolute preferRelative restrictions roots symlinks tsconfig`,
    'cache cachePredicate cacheWithContext unsafeCache useSyncFileSystemCalls',
  ),
  optimization: options(
    'nodeEnv sideEffects',
    `avoidEntryIife concatenateModules flagIncludedChunks innerGraph mergeDuplicateChunks
     providedExports realContentHash removeAvailableModules removeEmptyChunks usedExports`,
    'emitOnErrors inlineExports mangleExports minimize minimizer runtimeChunk splitChunks',
  ),
  experiments: options(
    'layers',
    'backCompat cacheUnaffected',
    'asyncWebAssembly css futureDefaults html lazyCompilation syncWebAssembly typescript',
  ),
};

/** The values of `target`. Each may carry a version: `node20.9`, `es2020`. */
export const TARGETS = words('web node async-node es');

export const MODULE_TYPES = words(
  'javascript/auto javascript/esm javascript/dynamic json asset asset/resource asset/inline asset/source',
);

/** The placeholders of file names. A hash may be given a length: `[contenthash:8]`. */
export const PLACEHOLDERS = {
  chunk: words('id name hash chunkhash contenthash fullhash'),
  asset: words('file path base name ext query fragment hash contenthash'),
};

export const MAGIC_COMMENTS = words('webpackChunkName webpackIgnore');

/** The bundler's globals that code may use. One that ends in `.*` may be followed by any member. */
export const NAMES = words(`
  require require.cache.* require.ensure require.main require.resolve
  module module.exports.* module.hot.* module.id.* module.loaded module.require
  import.meta.url.* import.meta.webpackHot.*
  __resourceQuery.* __resourceFragment.* __non_webpack_require__.* __webpack_require__
  __webpack_base_uri__.* __webpack_layer__.* __webpack_nonce__.* __webpack_public_path__.*`);
