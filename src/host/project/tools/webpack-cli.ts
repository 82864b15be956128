import type { Tool } from './tool';

export const WEBPACK_CLI: Tool = {
  name: 'webpack-cli',
  package: 'webpack-cli',
  builds:
    /^webpack(-cli)?(?! (-[hv]|--help|--version|[thv]|help|version|i|info|init|configtest)( |$))( |$)/,
  serves: /^webpack(-dev-server|(-cli)? (.* )?(s|serve|server)( |$))/,
  configs: ['webpack.config', '.webpack/webpack.config', '.webpack/webpackfile', 'webpackfile'],
};
