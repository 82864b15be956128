import { expect, test } from 'vitest';
import { examine } from '../../../src/host/checks/examine.ts';
import { emptyTrace } from '../../../src/model/trace.ts';
import { project } from '../../support/fixture.mjs';

test.each([
  ["import './twice';", 'error'],
  ["import { a } from './twice.js';", 'error'],
  ["export * from '../twice.mjs';", 'error'],
  ["import 'kit/twice.js';", 'error'],
  ["onmessage = () => import('./twice.js');", 'error'],
  ["const twice = require('./twice.js');", 'error'],
  ["importScripts('twice.js');", 'error'],
  ["import './twice.js';", 'warning', { copiesFiles: true }],
  ["import './beside.js';", undefined],
  ["importScripts('served.js');", undefined],
  ["import 'https://example.com/a'; import '/b.js';", undefined],
  ["if (typeof require === 'function') require('./twice.js');", undefined],
  ['postMessage(1);', undefined],
])('a script that ships as an asset and has %s: %s', (text, severity, evidence) => {
  const app = project({
    'src/index.js': "new URL('./beside.js', import.meta.url);",
    'public/served.js': '',
  });
  const file = app.path('src/job.js');
  const trace = {
    ...emptyTrace(file),
    resourcePath: file,
    moduleType: 'asset/resource',
    result: { text },
    evidence,
  };
  const { findings } = examine({ trace, root: app.root });
  expect(findings.map((it) => [it.code, it.severity])).toEqual(
    severity ? [['unbundled-script', severity]] : [],
  );
});
