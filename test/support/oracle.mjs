import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { expect } from 'vitest';
import { repository, runNode } from './project.mjs';

export async function plainWebpack(root, requests, { config, nodeFlags = [], env } = {}) {
  const script = path.join(repository, 'test/support/plain-webpack.cjs');
  const { code, stdout, stderr } = await runNode(
    [...nodeFlags, script, JSON.stringify({ requests, config })],
    { cwd: root, env },
  );
  if (code !== 0) throw new Error(`Plain webpack failed:\n${stderr}`);
  return JSON.parse(stdout.slice(stdout.lastIndexOf('\n')));
}

export function webpackCli(root, args = [], { nodeFlags = [], env } = {}) {
  const bin = createRequire(path.join(root, 'package.json')).resolve('webpack-cli/bin/cli.js');
  const { version } = createRequire(path.join(root, 'package.json'))('webpack/package.json');
  // webpack 4 hashes with MD4.
  const legacy = version.startsWith('4.') ? ['--openssl-legacy-provider'] : [];
  return runNode([...legacy, ...nodeFlags, bin, ...args], { cwd: root, env });
}

export const base64Of = (content) =>
  content && (content.base64 ?? Buffer.from(content.text).toString('base64'));
export const allTraces = (trace) => [trace, ...trace.children.flatMap(allTraces)];

/** A trace in the oracle's terms. */
export const asModule = (trace) => ({
  request: trace.request,
  moduleType: trace.moduleType,
  loaders: trace.loaders.map((loader) => loader.path),
  result: base64Of(trace.result),
});

/** The trace, and each below it, is what the whole build made of the same request. */
export function expectParity(trace, { entries, modules }, index = 0) {
  expect(trace.error).toBeUndefined();
  expect(asModule(trace)).toEqual(entries[index]);
  for (const nested of allTraces(trace).slice(1))
    expect(asModule(nested)).toEqual(modules[nested.request]);
}

/** Every file below a folder, with its bytes. */
export function snapshot(folder) {
  const entries = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }).sort() : [];
  return Object.fromEntries(
    entries.map((name) => {
      const file = path.join(folder, name);
      return [name, fs.lstatSync(file).isFile() ? fs.readFileSync(file, 'latin1') : 'not a file'];
    }),
  );
}
