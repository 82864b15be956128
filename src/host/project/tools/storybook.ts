import { hasPackage } from '../installed';
import type { Tool } from './tool';

const COMPILER_ADD_ONS = ['swc', 'babel'].map((it) => `@storybook/addon-webpack5-compiler-${it}`);

export const STORYBOOK: Tool = {
  name: 'Storybook',
  package: 'storybook',
  builds: /^(storybook build|build-storybook)/,
  serves: /^(storybook dev|start-storybook)/,
  configs: ['.storybook/main'],
  cacheVariable: 'CACHE_DIR',
  hasOtherFlags: true,
  usesWebpack: (folder) => hasPackage(folder, '@storybook/builder-webpack5'),
  isBesideApp: true,
  settings: {
    rulesGo: 'webpackFinal in .storybook/main.js',
    addOns: {
      list: ['addons'],
      byLanguage: [
        [/^[jt]sx?$/, COMPILER_ADD_ONS],
        [/^s[ac]ss$/, ['@storybook/preset-scss']],
      ],
    },
  },
};
