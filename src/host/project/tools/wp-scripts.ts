import type { Tool } from './tool';

export const WP_SCRIPTS: Tool = {
  name: 'wp-scripts',
  package: '@wordpress/scripts',
  builds: /^wp-scripts (build|start)( |$)/,
  serves: /^wp-scripts start.* --hot/,
  configs: ['webpack.config', 'node_modules/@wordpress/scripts/config/webpack.config'],
  usual: ['wp-scripts build', 'wp-scripts start'],
};
