import type { Tool } from './tool';

export const REACT_APP_REWIRED: Tool = {
  name: 'react-app-rewired',
  package: 'react-app-rewired',
  builds: /^react-app-rewired .*\bbuild/,
  serves: /^react-app-rewired .*\bstart/,
  configs: ['config-overrides'],
  usual: ['react-app-rewired build', 'react-app-rewired start'],
  settings: { rulesGo: 'config-overrides.js' },
};
