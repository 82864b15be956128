import { expect, test } from 'vitest';
import { examine } from '../../../src/host/checks/examine.ts';
import { emptyTrace } from '../../../src/model/trace.ts';
import { project } from '../../support/fixture.mjs';

/** The use of a Node global that is found in a module with this code, beside one other script. */
function nodeGlobalIn(text, other = '') {
  const app = project({ 'src/a.js': text, 'src/other.js': other });
  const trace = {
    ...emptyTrace('./a.js'),
    ...{ resourcePath: app.path('src/a.js'), moduleType: 'javascript/auto' },
    ...{ result: { text }, bundled: { text }, evidence: { isAppForBrowsers: true } },
  };
  return examine({ trace, root: app.root }).evidence.nodeGlobal;
}

test.each([
  ['export const url = process.env.API_URL ?? "/";', 'process.env.API_URL'],
  ['if (process.env.DEBUG) log(Buffer.from("a"));', 'process.env.DEBUG'],
  ['log(process.env.NODE_ENV, Buffer.from("a").length);', 'Buffer.from'],
  ['log(process.env.NODE_ENV.length);', undefined],
  ['export const later = () => process.cwd();', undefined],
  ['if (isServer) process.exit(); isServer && process.cwd();', undefined],
  ['try { process.cwd() } catch {}', undefined],
  ['const has = typeof process; log(process.pid);', undefined],
  ['import process from "process"; log(process.pid);', undefined],
  ['job.process.start(); log("process.pid");', undefined],
])('%s', (code, text) => {
  expect(nodeGlobalIn(code)?.text).toBe(text);
});

test.each([
  ['window.process = { env: {} };', false],
  ["globalThis['process'] ??= {};", false],
  ['(window as any).process={};', false],
  ["typeof window.process === 'undefined';", true],
  ['window.process == null;', true],
  ['window.process !== undefined;', true],
  ['[window].map(process => 1);', true],
])('beside %s, process is unbound: %s', (other, isUnbound) => {
  expect(nodeGlobalIn('log(process.pid);', other) !== undefined).toBe(isUnbound);
});
