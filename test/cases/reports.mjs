// Troubles that webpack users report, rebuilt small. Each was built with plain webpack, broken and cured.
// Inspect `request` from `issuer`, or from the project's folder where there is none. A finding must name the cause,
// and so match `names`. With `cured` laid over `files`, there must be no finding.
// Packages: the usual loaders at their newest, and any in `needs`. A value { hex } is binary.

export default [
  {
    name: 'css-modules-default-import',
    symptom:
      'The build is clean; the page throws because the default import of a CSS module is undefined.',
    cause: 'css-loader 7 gives named exports only.',
    cure: 'Use import * as.',
    names: 'default|namedExport',
    request: './tile.module.css',
    issuer: 'src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.css$/, use: ['style-loader', 'css-loader'] },\n    ],\n  },\n};\n",
      'src/index.js': "import classes from './tile.module.css';\nconsole.log(classes.tile);\n",
      'src/tile.module.css': '.tile { color: teal; }\n',
    },
    cured: {
      'src/index.js': "import * as classes from './tile.module.css';\nconsole.log(classes.tile);\n",
    },
  },
  {
    name: 'options-moved-in-major',
    symptom: "Invalid options object: unknown property 'plugins'.",
    cause: 'postcss-loader 4 moved plugins under postcssOptions.',
    cure: 'Nest plugins in postcssOptions.',
    names: 'postcssOptions',
    request: './look.css',
    issuer: 'src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.css$/, use: ['style-loader', 'css-loader', { loader: 'postcss-loader', options: { plugins: [require('autoprefixer')] } }] },\n    ],\n  },\n};\n",
      'src/index.js': "import './look.css';\n",
      'src/look.css': '.row { user-select: none; }\n',
    },
    cured: {
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.css$/, use: ['style-loader', 'css-loader', { loader: 'postcss-loader', options: { postcssOptions: { plugins: [require('autoprefixer')] } } }] },\n    ],\n  },\n};\n",
    },
  },
  {
    name: 'loader-too-new-for-webpack-4',
    symptom: 'this.getOptions is not a function.',
    cause: 'sass-loader 12 needs webpack 5; the project has webpack 4.',
    cure: 'Use sass-loader 10, here under an alias.',
    names: 'webpack 5|\\^5',
    needs: [
      'webpack@4.47.0',
      'webpack-cli@4.10.0',
      'css-loader@5.2.7',
      'style-loader@2.0.0',
      'sass-loader@12.6.0',
      'sass@1.62.1',
      'sass-loader-10@npm:sass-loader@10.5.2',
    ],
    request: './look.scss',
    issuer: 'src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] },\n    ],\n  },\n};\n",
      'src/index.js': "import './look.scss';\n",
      'src/look.scss': '$ink: teal;\n.row { color: $ink; }\n',
    },
    cured: {
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.scss$/, use: ['style-loader', 'css-loader', 'sass-loader-10'] },\n    ],\n  },\n};\n",
    },
  },
  {
    name: 'babelrc-stops-at-package',
    symptom: "JSX syntax isn't currently enabled, although .babelrc has the preset.",
    cause: '.babelrc does not apply past another package.json.',
    cure: 'Move the settings to babel.config.json.',
    names: '\\.babelrc',
    request: '../chips/index.js',
    issuer: 'src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.js$/, exclude: /node_modules/, loader: 'babel-loader' },\n    ],\n  },\n};\n",
      '.babelrc': '{ "presets": [["@babel/preset-react", { "pragma": "h" }]] }\n',
      'src/index.js': "import { chip } from '../chips/index.js';\nconsole.log(chip());\n",
      'chips/package.json': '{ "name": "chips", "version": "1.0.0" }\n',
      'chips/index.js':
        "const h = (tag, props, text) => tag + ':' + text;\nexport const chip = () => <b>new</b>;\n",
    },
    cured: {
      'babel.config.json': '{ "presets": [["@babel/preset-react", { "pragma": "h" }]] }\n',
      '.babelrc': '{}\n',
    },
  },
  {
    name: 'fully-specified-mjs',
    symptom: "The build fails in index.mjs: Can't resolve './twice', fully specified.",
    cause: 'A strict ES module imports without an extension.',
    cure: 'Add a rule with resolve.fullySpecified: false.',
    names: 'fullySpecified',
    request: 'tiny-sums',
    issuer: 'src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n    ],\n  },\n};\n",
      'src/index.js': "import { twice } from 'tiny-sums';\nconsole.log(twice(4));\n",
      'node_modules/tiny-sums/package.json':
        '{ "name": "tiny-sums", "version": "1.0.0", "main": "index.mjs" }\n',
      'node_modules/tiny-sums/index.mjs': "export { twice } from './twice';\n",
      'node_modules/tiny-sums/twice.js': 'export const twice = (n) => n * 2;\n',
    },
    cured: {
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.m?js$/, resolve: { fullySpecified: false } },\n    ],\n  },\n};\n",
    },
  },
  {
    name: 'side-effects-drops-css',
    symptom: 'A production build is clean and has no CSS file.',
    cause: 'The package says sideEffects: false, so the bare import is dropped.',
    cure: 'Set sideEffects: true on the CSS rule.',
    names: 'sideEffects',
    request: 'plain-kit/kit.css',
    issuer: 'src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "const Extract = require('mini-css-extract-plugin');\nmodule.exports = {\n  mode: 'production',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.css$/, use: [Extract.loader, 'css-loader'] },\n    ],\n  },\n  plugins: [new Extract()],\n};\n",
      'src/index.js': "import 'plain-kit/kit.css';\nconsole.log('up');\n",
      'node_modules/plain-kit/package.json':
        '{ "name": "plain-kit", "version": "1.0.0", "sideEffects": false }\n',
      'node_modules/plain-kit/kit.css': '.kit { color: teal; }\n',
    },
    cured: {
      'webpack.config.js':
        "const Extract = require('mini-css-extract-plugin');\nmodule.exports = {\n  mode: 'production',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.css$/, sideEffects: true, use: [Extract.loader, 'css-loader'] },\n    ],\n  },\n  plugins: [new Extract()],\n};\n",
    },
  },
  {
    name: 'sass-url-in-partial',
    symptom: "Can't resolve './dot.png', although it lies beside the partial that names it.",
    cause: "Sass leaves url() as written, so it resolves from the entry sheet's folder.",
    cure: 'Add resolve-url-loader, with sourceMap on sass-loader.',
    names: '_hero\\.scss|resolve-url-loader',
    request: './main.scss',
    issuer: 'src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] },\n    ],\n  },\n};\n",
      'src/index.js': "import './main.scss';\n",
      'src/main.scss': "@use 'parts/hero';\n",
      'src/parts/_hero.scss': ".hero { background: url('./dot.png'); }\n",
      'src/parts/dot.png': {
        hex: '89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c4890000000d4944415478da63f8cfc0f01f00050001ff56c72f0d0000000049454e44ae426082',
      },
    },
    cured: {
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.scss$/, use: ['style-loader', 'css-loader', 'resolve-url-loader', { loader: 'sass-loader', options: { sourceMap: true } }] },\n    ],\n  },\n};\n",
    },
  },
  {
    name: 'vue-plugin-missing',
    symptom: 'vue-loader was used without its plugin, plus two parse errors.',
    cause: 'VueLoaderPlugin is not in plugins.',
    cure: 'Add new VueLoaderPlugin().',
    names: 'VueLoaderPlugin',
    request: './Note.vue',
    issuer: 'src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.vue$/, loader: 'vue-loader' },\n      { test: /\\.css$/, use: ['style-loader', 'css-loader'] },\n    ],\n  },\n};\n",
      'src/index.js': "import Note from './Note.vue';\nconsole.log(typeof Note.render);\n",
      'src/Note.vue':
        '<template><p class="note">{{ text }}</p></template>\n<script>\nexport default { data: () => ({ text: "hi" }) };\n</script>\n<style>\n.note { color: teal; }\n</style>\n',
    },
    cured: {
      'webpack.config.js':
        "const { VueLoaderPlugin } = require('vue-loader');\nmodule.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.vue$/, loader: 'vue-loader' },\n      { test: /\\.css$/, use: ['style-loader', 'css-loader'] },\n    ],\n  },\n  plugins: [new VueLoaderPlugin()],\n};\n",
    },
  },
  {
    name: 'postcss-config-not-found',
    symptom: 'The build is clean, and @tailwind is left in the CSS.',
    cause: 'postcss.config.js is in config/, where the loader does not look.',
    cure: 'Name it in postcssOptions.config.',
    names: 'config',
    needs: ['tailwindcss@3.4.19'],
    request: './look.css',
    issuer: 'src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "const Extract = require('mini-css-extract-plugin');\nmodule.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.css$/, use: [Extract.loader, 'css-loader', 'postcss-loader'] },\n    ],\n  },\n  plugins: [new Extract()],\n};\n",
      'config/postcss.config.js':
        "module.exports = { plugins: [require('tailwindcss')({ content: ['./src/*.js'] })] };\n",
      'src/index.js': "import './look.css';\ndocument.body.className = 'underline';\n",
      'src/look.css': '@tailwind utilities;\n',
    },
    cured: {
      'webpack.config.js':
        "const Extract = require('mini-css-extract-plugin');\nmodule.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.css$/, use: [Extract.loader, 'css-loader', { loader: 'postcss-loader', options: { postcssOptions: { config: require.resolve('./config/postcss.config.js') } } }] },\n    ],\n  },\n  plugins: [new Extract()],\n};\n",
    },
  },
  {
    name: 'bang-keeps-asset-type',
    symptom: '!raw-loader! gives a URL in place of the text.',
    cause: "One ! drops a rule's loaders, but not its type.",
    cure: 'Start the request with !! (then inspect !!raw-loader!./dot.svg).',
    names: '!!',
    request: '!raw-loader!./dot.svg',
    issuer: 'src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.svg$/, type: 'asset/resource' },\n    ],\n  },\n  output: { publicPath: '/' },\n};\n",
      'src/index.js': "import markup from '!raw-loader!./dot.svg';\nconsole.log(markup);\n",
      'src/dot.svg':
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><circle cx="4" cy="4" r="3"/></svg>\n',
    },
    cured: {
      'src/index.js': "import markup from '!!raw-loader!./dot.svg';\nconsole.log(markup);\n",
    },
  },
  {
    name: 'file-loader-on-json',
    symptom: "Module parse failed: the loader's output is not valid JSON.",
    cause: 'The module keeps the type json.',
    cure: "Give the rule type: 'javascript/auto'.",
    names: 'javascript/auto',
    request: './places.json',
    issuer: 'src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.json$/, loader: 'file-loader' },\n    ],\n  },\n  output: { publicPath: '/' },\n};\n",
      'src/index.js': "import url from './places.json';\nconsole.log(url);\n",
      'src/places.json': '{ "north": 1 }\n',
    },
    cured: {
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /\\.json$/, type: 'javascript/auto', loader: 'file-loader' },\n    ],\n  },\n  output: { publicPath: '/' },\n};\n",
    },
  },
  {
    name: 'undeclared-dependency',
    symptom: 'Build, add src/parts/two.js, build again: the bundle lacks the new file.',
    cause: 'The loader lists a folder without declaring it as a dependency.',
    cure: 'Call this.addContextDependency(dir).',
    names: 'addContextDependency',
    request: './src/index.js',
    files: {
      'package.json': '{ "name": "app", "private": true }\n',
      'webpack.config.js':
        "module.exports = {\n  mode: 'development',\n  devtool: false,\n  entry: './src/index.js',\n  module: {\n    rules: [\n      { test: /index\\.js$/, loader: './star-loader.js' },\n    ],\n  },\n  cache: { type: 'filesystem', cacheDirectory: __dirname + '/.cache' },\n};\n",
      'star-loader.js':
        "const fs = require('fs');\nconst path = require('path');\nmodule.exports = function (text) {\n  return text.replace(/import '(.+)\\/\\*';/g, (all, folder) => {\n    const dir = path.resolve(this.context, folder);\n    return fs.readdirSync(dir).map((name) => `import '${folder}/${name}';`).join('\\n');\n  });\n};\n",
      'src/index.js': "import './parts/*';\n",
      'src/parts/one.js': "console.log('one');\n",
    },
    cured: {
      'star-loader.js':
        "const fs = require('fs');\nconst path = require('path');\nmodule.exports = function (text) {\n  return text.replace(/import '(.+)\\/\\*';/g, (all, folder) => {\n    const dir = path.resolve(this.context, folder);\n    this.addContextDependency(dir);\n    return fs.readdirSync(dir).map((name) => `import '${folder}/${name}';`).join('\\n');\n  });\n};\n",
    },
  },
];
