import { expect, test } from 'vitest';
import { compareRuns, summarizeComparison } from '../../../src/host/present/comparison.ts';
import { redact, redactForComparison } from '../../../src/host/present/redact.ts';
import { parseSavedTrace } from '../../../src/host/present/saved-trace.ts';
import { stagesOf } from '../../../src/host/present/stages.ts';
import { allTraces } from '../../../src/model/trace.ts';
import { config, project } from '../../support/fixture.mjs';
import { recorded, recordingNames } from '../../support/recordings.mjs';

const reopened = (trace) => parseSavedTrace(JSON.stringify(trace), 'it');
const differencesOf = ({ pairs }) => pairs.flatMap((it) => it.differences.map((it) => it.detail));

/** A real inspection of a file that has the word "dark", by a loader that adds its `tokens`. */
async function inspectWith(options, folder) {
  const app = project(
    {
      'webpack.config.js': config(`{ test: /index/, loader: './theme.js', options: ${options} }`),
      'theme.js': 'module.exports = function (text) { return `${text} // ${this.query.tokens}` };',
      'src/index.js': 'export const dark = 1;',
    },
    { folder },
  );
  return JSON.parse((await app.run('inspect', 'src/index.js', '--json')).stdout);
}

test("a secret that is one of the trace's own words is masked only in the user's data", async () => {
  const trace = await inspectWith("{ authRole: 'user', tokens: 'normal', kind: 'user' }", 'user');
  const exported = reopened(redact(trace));
  expect(exported.loaders[0].options).toEqual({ authRole: '***', tokens: '***', kind: '***' });
  expect(exported.steps).toMatchObject([
    { phase: 'normal', output: { text: 'export const dark = 1; // ***' } },
  ]);
  expect(exported.rules[0].author).toBe(trace.rules[0].author);
  // The project's folder has the secret in its name.
  expect(exported.resourcePath).toBe('src/index.js');
  expect(JSON.stringify(exported)).not.toMatch(/digest/i);
});

test('with every word of a trace for a secret, its export opens with the same steps and findings', () => {
  const outline = (root) => ({
    steps: stagesOf(root).flatMap(({ call }) => (call ? [call.loader.name, call.loader.rule] : [])),
    types: allTraces(root).map(({ moduleType, error }) => [moduleType, error?.kind]),
    findings: root.findings.map(({ code, rule }) => [code, rule]),
  });
  const traces = recordingNames()
    .map(recorded)
    .filter(({ loaders }) => loaders.length > 0);
  for (const trace of traces) {
    const words = [...JSON.stringify(trace).matchAll(/":"([\w./[\]-]{4,40})"/g)].map((it) => it[1]);
    trace.loaders[0].options = { tokens: words };
    expect(outline(reopened(redact(trace)))).toEqual(outline(trace));
  }
});

test('masked values that differ are named and not shown, also against a kept run', async () => {
  const dark = await inspectWith("{ tokens: 'dark', scheme: 'dark' }");
  const light = await inspectWith("{ tokens: 'light', scheme: 'dark' }");
  const kept = reopened(redactForComparison(dark));
  expect(JSON.stringify(kept)).not.toContain('dark');

  const live = compareRuns(light, dark, '');
  expect(differencesOf(live)).toEqual([
    'tokens differs in a masked value',
    'only in masked values',
  ]);
  expect(summarizeComparison(live)).toBe(
    'The content first differs at theme.js, only in masked values.',
  );
  expect(JSON.stringify(live)).not.toMatch(/dark|light/);

  const withKept = compareRuns(light, kept, '');
  expect(differencesOf(withKept)[0]).toBe('tokens differs in a masked value');
  expect(withKept.first.name).toBe('theme.js');
  expect(summarizeComparison(compareRuns(dark, kept, ''))).toBe('The two runs are the same.');

  expect(summarizeComparison(compareRuns(dark, reopened(redact(dark)), ''))).toBe(
    'No difference shows. The values that an export masks were not compared.',
  );
});
