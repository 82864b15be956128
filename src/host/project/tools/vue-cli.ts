import type { Tool } from './tool';

export const VUE_CLI: Tool = {
  name: 'Vue CLI',
  package: '@vue/cli-service',
  builds: /^vue-cli-service (-\S+ )*build/,
  serves: /^vue-cli-service (-\S+ )*serve/,
  configs: ['vue.config', 'node_modules/@vue/cli-service/webpack.config'],
  usual: ['vue-cli-service build', 'vue-cli-service serve'],
  repeats: /build(?!.*--(no-module|target))/,
  alias: 'vue-cli',
  settings: {
    rulesGo: 'configureWebpack or chainWebpack in vue.config.js',
    mergedField: ['configureWebpack'],
    transpiledPackages: ['transpileDependencies'],
    manifestKey: 'vue',
  },
};
