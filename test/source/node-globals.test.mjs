import { expect, test } from 'vitest';
import { nodeGlobalIn } from '../../src/source/node-globals.ts';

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
