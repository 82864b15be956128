import type { Tool } from './tool';

export const ENCORE: Tool = {
  name: 'Encore',
  package: '@symfony/webpack-encore',
  builds: /^encore (dev|prod)/,
  serves: /^encore dev-server/,
  configs: ['webpack.config'],
  usual: ['encore production', 'encore dev'],
  settings: {
    rulesGo: 'Encore.addRule()',
    transpileSwitch: 'the includeNodeModules option of .configureBabel()',
    switches: [
      [/^s[ac]ss$/, '.enableSassLoader()'],
      [/^less$/, '.enableLessLoader()'],
      [/^tsx?$/, '.enableTypeScriptLoader()'],
      [/^jsx$/, '.enableReactPreset()'],
      [/^vue$/, '.enableVueLoader()'],
    ],
  },
};
