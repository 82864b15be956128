import { onTestFinished } from 'vitest';
import { createProject } from './project.mjs';

/** A project that lasts for the current test. */
export function project(files, options) {
  const created = createProject(files, options);
  onTestFinished(created.remove);
  return created;
}

/** The text of a config with these rules, and any other fields. */
export const config = (rules, rest = '') =>
  `module.exports = { mode: 'development', devtool: false, ${rest} module: { rules: [${rules}] } };\n`;

export const names = (trace) => trace.loaders.map((loader) => loader.name);
