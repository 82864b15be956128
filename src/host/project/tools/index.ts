import path from 'node:path';
import type { ScriptStep } from '../steps';
import { ANGULAR_CLI } from './angular-cli';
import { CRACO } from './craco';
import { CREATE_REACT_APP, EJECTED, isEjected } from './create-react-app';
import { DOCUSAURUS } from './docusaurus';
import { ENCORE } from './encore';
import { LARAVEL_MIX } from './laravel-mix';
import { NEXT } from './next';
import { REACT_APP_REWIRED } from './react-app-rewired';
import { RSBUILD } from './rsbuild';
import { RSPACK } from './rspack';
import { STORYBOOK } from './storybook';
import type { Tool } from './tool';
import { VUE_CLI } from './vue-cli';
import { WEBPACK_CLI } from './webpack-cli';
import { WP_SCRIPTS } from './wp-scripts';

/**
 * If a project has several tools, the first in this list is used. So a tool that wraps another
 * comes before it.
 */
export const TOOLS: Tool[] = [
  WEBPACK_CLI,
  CRACO,
  REACT_APP_REWIRED,
  CREATE_REACT_APP,
  VUE_CLI,
  ENCORE,
  LARAVEL_MIX,
  WP_SCRIPTS,
  NEXT,
  STORYBOOK,
  DOCUSAURUS,
  ANGULAR_CLI,
  RSPACK,
  RSBUILD,
];

/** Finds a tool by the name in a `Launch` or a `Setup`. */
export function toolNamed(name: string | undefined): Tool | undefined {
  return TOOLS.find((it) => it.name === name);
}

/** A step as the text that a tool's `builds` and `serves` patterns are tested on. */
export function invocationOf({ program, args, file, folder }: ScriptStep): string {
  const words = file ? [path.relative(folder, file).replaceAll(path.sep, '/')] : args;
  return [program, ...words].join(' ');
}

export function toolOf(step: ScriptStep): Tool | undefined {
  const invocation = invocationOf(step);
  const runs = ({ builds, serves, usesWebpack }: Tool) =>
    (builds.test(invocation) || serves.test(invocation)) && (usesWebpack?.(step.folder) ?? true);
  return TOOLS.find(runs) ?? (runs(EJECTED) && isEjected(step.folder) ? EJECTED : undefined);
}
