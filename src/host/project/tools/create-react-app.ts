import path from 'node:path';
import { isInstalled } from '../../../model/format';
import { isFile } from '../../../source/files';
import { dependsOn, readManifest } from '../../../source/manifest';
import type { Tool } from './tool';

export const REACT_SCRIPTS_CONFIG = 'node_modules/react-scripts/config/webpack.config';

export const CREATE_REACT_APP: Tool = {
  name: 'Create React App',
  package: 'react-scripts',
  builds: /^react-scripts (-\S+ )*build/,
  serves: /^react-scripts (-\S+ )*start/,
  configs: [REACT_SCRIPTS_CONFIG],
  usual: ['react-scripts build', 'react-scripts start'],
  alias: 'react-scripts',
  settings: {
    rulesGo: 'a wrapper such as CRACO, since react-scripts has no setting for it',
    // After `eject`, the config is the project's own file.
    appliesTo: isInstalled,
  },
};

/** After `eject`, Create React App's scripts are the project's own files. */
export const EJECTED: Tool = {
  name: 'Create React App',
  package: 'react-dev-utils',
  builds: /^node scripts\/build(\.js)?$/,
  serves: /^node scripts\/start(\.js)?$/,
  configs: ['config/webpack.config'],
  usual: ['node scripts/build.js', 'node scripts/start.js'],
  alias: 'react-scripts',
};

export function isEjected(folder: string): boolean {
  return (
    dependsOn(readManifest(folder), EJECTED.package) &&
    ['env.js', 'paths.js', 'webpack.config.js'].every((it) =>
      isFile(path.join(folder, 'config', it)),
    )
  );
}
