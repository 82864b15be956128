import type { Tool } from './tool';

export const LARAVEL_MIX: Tool = {
  name: 'Laravel Mix',
  package: 'laravel-mix',
  builds: /^(laravel-)?mix(?! [a-z])( |$)|^mix (build|watch)/,
  serves: /^mix .*--hot/,
  configs: ['webpack.mix'],
  usual: ['mix --production', 'mix'],
  settings: {
    rulesGo: 'mix.webpackConfig()',
    switches: [
      [/^jsx$/, '.react()'],
      [/^vue$/, '.vue()'],
      [/^tsx?$/, 'mix.ts()'],
    ],
  },
};
