// The sample was exported by the first release, commit b049989, from examples/no-webpack.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { toMarkdown } from '../../../src/host/present/markdown.ts';
import { redact } from '../../../src/host/present/redact.ts';
import { stagesOf } from '../../../src/host/present/stages.ts';
import { exampleFiles, project } from '../../support/fixture.mjs';

const text = fs.readFileSync(new URL('released-trace.json', import.meta.url), 'utf8');
const sample = JSON.parse(text);

test('a trace that the first release exported is shown whole', () => {
  expect(stagesOf(sample).map(({ name }) => name)).toEqual(
    expect.arrayContaining(['Source', 'shout.js', 'text.js']),
  );
  expect(toMarkdown(sample)).toContain('HELLO, LOADERS!!!');
});

test("today's export has every field and value of that trace", async () => {
  const app = project(exampleFiles('no-webpack'), { packages: [] });
  const trace = await app.inspect(sample.rawRequest, '--issuer', 'src/index.js');
  const varies = /^(ms|version|node)$/;
  const expected = JSON.parse(text, (key, value) => (varies.test(key) ? expect.anything() : value));
  // The list of webpack's default rules may grow.
  expect(redact(trace)).toMatchObject({
    ...expected,
    rules: expect.arrayContaining(expected.rules),
  });
});
