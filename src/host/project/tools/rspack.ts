import type { Tool } from './tool';

export const RSPACK: Tool = {
  name: 'Rspack',
  package: '@rspack/cli',
  builds: /^rspack( (?!preview|-[hv]|--help|--version)|$)/,
  serves: /^rspack (.* )?(s|serve|server|dev)( |$)/,
  configs: ['rspack.config'],
  usual: ['rspack build --mode production', 'rspack build --mode development'],
};
