import type { Tool } from './tool';

export const RSBUILD: Tool = {
  name: 'Rsbuild',
  package: '@rsbuild/core',
  builds: /^rsbuild build/,
  serves: /^rsbuild( dev\b| -|$)/,
  configs: ['rsbuild.config'],
  usual: ['rsbuild build', 'rsbuild dev'],
  settings: {
    rulesGo: 'tools.rspack in rsbuild.config.js',
    mergedField: ['tools', 'rspack'],
    transpiledPaths: ['source', 'include'],
    plugins: [
      [/^s[ac]ss$/, 'pluginSass', '@rsbuild/plugin-sass'],
      [/^less$/, 'pluginLess', '@rsbuild/plugin-less'],
      [/^styl(us)?$/, 'pluginStylus', '@rsbuild/plugin-stylus'],
      [/^vue$/, 'pluginVue', '@rsbuild/plugin-vue'],
      [/^svelte$/, 'pluginSvelte', '@rsbuild/plugin-svelte'],
      [/^[jt]sx$/, 'pluginReact', '@rsbuild/plugin-react'],
    ],
  },
};
