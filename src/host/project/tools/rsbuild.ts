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
    switches: [
      [/^s[ac]ss$/, '@rsbuild/plugin-sass'],
      [/^less$/, '@rsbuild/plugin-less'],
      [/^vue$/, '@rsbuild/plugin-vue'],
      [/^[jt]sx$/, '@rsbuild/plugin-react'],
    ],
  },
};
