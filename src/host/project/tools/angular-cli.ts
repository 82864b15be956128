import path from 'node:path';
import { readText } from '../../../source/files';
import type { Tool } from './tool';

export const ANGULAR_CLI: Tool = {
  name: 'Angular CLI',
  package: '@angular/cli',
  builds: /^ng (b|build)( |$)/,
  serves: /^ng (s|serve|dev)( |$)/,
  configs: ['angular'],
  hasOtherFlags: true,
  usual: ['ng build', 'ng build --configuration development'],
  usesWebpack: hasWebpackBuilder,
  otherBundler: {
    name: "Angular CLI's esbuild builder",
    program: 'ng',
    package: '@angular/cli',
    config: 'angular',
    runsNoLoaders: true,
  },
  settings: { rulesGo: 'a custom builder, since angular.json has no setting for it' },
};

function hasWebpackBuilder(folder: string): boolean {
  const text = readText(path.join(folder, 'angular.json')) ?? '';
  const builders = [...text.matchAll(/"builder"\s*:\s*"([^"]+)"/g)].map(([, name = '']) => name);
  return (
    builders.some((it) => it.endsWith(':browser')) &&
    !builders.some((it) => /:(application|browser-esbuild)$/.test(it))
  );
}
