import type { Tool } from './tool';

export const DOCUSAURUS: Tool = {
  name: 'Docusaurus',
  package: '@docusaurus/core',
  builds: /^docusaurus build/,
  serves: /^docusaurus start/,
  configs: ['docusaurus.config'],
  usual: ['docusaurus build', 'docusaurus start'],
  settings: { rulesGo: "a plugin's configureWebpack in docusaurus.config.js" },
};
