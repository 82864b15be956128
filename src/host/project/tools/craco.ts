import { REACT_SCRIPTS_CONFIG } from './create-react-app';
import type { Tool } from './tool';

export const CRACO: Tool = {
  name: 'CRACO',
  package: '@craco/craco',
  builds: /^craco .*\bbuild/,
  serves: /^craco .*\bstart/,
  configs: ['craco.config', '.cracorc', REACT_SCRIPTS_CONFIG],
  usual: ['craco build', 'craco start'],
  settings: { rulesGo: 'webpack.configure in craco.config.js' },
};
