import path from 'node:path';
import { onTestFinished } from 'vitest';
import { createProject } from './project.mjs';

/** A project that lasts for the current test. */
export function project(files, options) {
  const created = createProject(files, options);
  onTestFinished(created.remove);
  return created;
}

/** Node cannot preload anything in a folder whose package.json it cannot read. */
export const WITHOUT_PRELOAD = { env: { NODE_OPTIONS: '' } };

/** The text of a config with these rules, and any other fields. */
export const config = (rules, rest = '') =>
  `module.exports = { mode: 'development', devtool: false, ${rest} module: { rules: [${rules}] } };\n`;

export const names = (trace) => trace.loaders.map((loader) => loader.name);

/** A loader that adds a comment with its own name, and its options if it has any. */
export const marking = (name) =>
  `module.exports = function (text) {
    const options = this.query ? JSON.stringify(this.query) : '';
    return text + '\\n// ${name}' + options;
  };\n`;

export const PNG = {
  hex: '89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c4890000000d4944415478da63f8cfc0f01f0005000201a5f645400000000049454e44ae426082',
};

export { exampleFiles } from './project.mjs';

/** Steps as `loader phase status`, with those of nested requests indented below. */
export function outline(trace, indent = '') {
  const steps = trace.steps.map(
    ({ loaderIndex, phase, status }) =>
      `${indent}${trace.loaders[loaderIndex].name} ${phase} ${status}`,
  );
  const nested = trace.children.flatMap((child) => [
    `${indent}${child.via} ${path.basename(child.resourcePath)}`,
    ...outline(child, `${indent}  `),
  ]);
  return [...steps, ...nested];
}

/** Code that adds a value to a real file, by way of a shell, since an inspection holds back `fs`. */
export const leavesMark = (file, value = "'x'") =>
  `require('child_process').execFileSync('sh', ['-c', 'printf %s "$1" >> "$0"', ${file}, String(${value})]);`;

export const manifest = (scripts, rest) =>
  JSON.stringify({ name: 'shop', version: '1.2.3', private: true, scripts, ...rest });
