// Puts a case's broken file among smaller and larger files of its kind.
import path from 'node:path';
import { expect } from 'vitest';
import { parseRequest, splitResource } from '../../../src/model/request.ts';
import { PNG, project } from '../../support/fixture.mjs';
import { session } from '../../support/session.mjs';

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const SAMPLES = [
  [/^\.(p?css|scss|less)$/, (count) => lines(count, (it) => `.c${it}{top:0}`)],
  [/^\.([cm]?[jt]sx?)$/, (count) => lines(count, (it) => `console.log(${it});`)],
  [/^\.json$/, (count) => JSON.stringify(Array(count).fill(0))],
  [/^\.vue$/, (count) => `<template><p>${'a '.repeat(count)}</p></template>`],
  [/^\.svg$/, (count) => `<svg>${'<g/>'.repeat(count)}</svg>`],
  [/^\.png$/, (count) => ({ hex: PNG.hex + '00'.repeat(count - 1) })],
  [/(?:)/, (count) => lines(count, () => 'a')],
];

/**
 * A mistake of the config may spoil the neighbours too, so `inspect` says which of them are healthy.
 * `check` must report just what it does, on each of the three files.
 */
export async function expectFoundInCrowd({ files, request, finding }) {
  const extension = path.extname(splitResource(parseRequest(request).resource.text).path) || '.js';
  const [, sample] = SAMPLES.find(([pattern]) => pattern.test(extension));
  const neighbours = {
    [`./smaller${extension}`]: sample(1),
    [`./larger${extension}`]: sample(200),
  };
  const [smaller, larger] = Object.keys(neighbours);
  const isCommonJs = !/^(import|export)\b/m.test(files['src/index.js']);
  const importing = (it, name) =>
    isCommonJs ? `require('${it}');` : `import * as ${name} from '${it}'; console.log(${name});`;
  const app = project({
    ...files,
    ...Object.fromEntries(Object.entries(neighbours).map(([name, it]) => [`src/${name}`, it])),
    'src/index.js': `${importing(smaller, 'smaller')}${files['src/index.js']}\n${importing(larger, 'larger')}`,
  });
  const { inspect, check } = session(app);
  const options = { timeout: finding === 'never-called-back' ? 2 : 60 };
  const from = {
    issuer: app.path('src/index.js'),
    context: app.path('src'),
    bundle: 'if-it-has-urls',
  };
  const inspected = [];
  for (const each of [request, smaller, larger]) inspected.push(await inspect(each, from, options));
  const report = await check(options);

  const codesOf = (findings) => [...new Set(findings.map(({ code }) => code))].sort();
  expect(codesOf(inspected[0].findings)).toEqual([finding]);
  expect(codesOf(report.findings)).toEqual(codesOf(inspected.flatMap((it) => it.findings)));
  const blamed = report.findings.flatMap(({ modules }) => modules.map(({ file }) => file));
  for (const healthy of inspected.filter(({ findings }) => findings.length === 0)) {
    expect(blamed).not.toContain(healthy.resourcePath);
  }
  const [{ severity }] = inspected[0].findings;
  expect(report.findings.find(({ code }) => code === finding).severity).toBe(severity);
  return { report, inspected };
}
