import { expect, test } from 'vitest';
import { readBundleMessage } from '../../../src/model/bundle-view.ts';
import { legible } from '../../../src/model/content.ts';
import { readPanelMessage } from '../../../src/model/panel.ts';
import { toContent } from '../../../src/engines/recorder/capture.ts';
import { blameLines, findOrigin } from '../../../src/host/present/line-origins.ts';
import { toMarkdown } from '../../../src/host/present/markdown.ts';
import { redact } from '../../../src/host/present/redact.ts';
import { stagesOf } from '../../../src/host/present/stages.ts';
import { readStoredChoices, readStoredPanel } from '../../../src/host/present/stored.ts';
import { config, PNG, project } from '../../support/fixture.mjs';
import { recorded, ROOT } from '../../support/recordings.mjs';
import { session } from '../../support/session.mjs';

const lineOf = (stage, text) =>
  stage.content.text.split('\n').findIndex((line) => line.includes(text));

test('each line names the step that last changed it, and leads back to its source', () => {
  const stages = stagesOf(recorded('example/sheet'));
  expect(stages.map(({ name, language }) => `${name} ${language}`)).toEqual([
    'Source scss',
    'sass-loader css',
    'postcss-loader css',
    'css-loader js',
    'mini-css-extract-plugin js',
    'In the bundle js',
  ]);
  const [, , postcss, css, pitch] = stages;
  const { authors, lines } = blameLines(css);
  const texts = ['// Imports', '-webkit-user-select', 'padding: 16px', '.card {', '  user-select'];
  expect(texts.map((text) => authors[lines[lineOf(css, text)]])).toEqual([
    'css-loader',
    'postcss-loader',
    'sass-loader',
    'Source',
    // PostCSS has only indented it.
    'Source',
  ]);
  expect(lines[css.content.text.split('\n').indexOf('')]).toBe(-1);

  const originOf = (stage, text) =>
    findOrigin(stage, lineOf(stage, text), 4, (source) => source.endsWith('card.scss'));
  expect(originOf(postcss, '-webkit-user-select')).toEqual({ line: 9, column: 4, estimatedAt: [] });
  expect(originOf(css, 'padding: 16px')).toMatchObject({ line: 3, estimatedAt: ['css-loader'] });
  expect(originOf(postcss, 'top: 0')).toMatchObject({
    source: expect.stringContaining('_theme.scss'),
    line: 4,
  });
  expect(originOf(pitch, 'extracted')).toBeUndefined();
});

test('a map that starts after a loader without one is followed through both', () => {
  const babel = stagesOf(recorded('late-map/script'))[2];
  expect(findOrigin(babel, lineOf(babel, 'second'), 0, () => true)).toEqual({
    line: 4,
    column: 0,
    estimatedAt: ['banner.js'],
  });
});

test('an export has no absolute path and no secret, and its markup stays text', () => {
  const original = recorded('secrets/script');
  for (const mark of 'kupte') expect(JSON.stringify(original)).toContain(`${mark}-12345`);
  const trace = redact(original);
  const markdown = toMarkdown(trace);
  for (const text of [JSON.stringify(trace), markdown]) {
    expect(text).not.toMatch(/-12345|ghp_/);
    expect(text).not.toContain(ROOT);
    expect(text).toMatch(/Ada[^]*keep=1|keep=1[^]*Ada/);
  }
  expect(trace.resource).toBe('<b>[x](y)a.js');
  expect(markdown).toContain('# Loader chain of \\<b\\>\\[x\\](y)a.js');
  expect(markdown.replace(/^(`{3,}).*\n[^]*?\n\1$/gm, '')).not.toMatch(/(?<!\\)</);
});

test.each([
  ['UTF-8', Buffer.from('hé'), 'hé'],
  ['UTF-8', Buffer.alloc(0), ''],
  ['UTF-8 with BOM', Buffer.from('\ufeffhé'), '\ufeffhé'],
  ['Latin-1', Buffer.from('hé', 'latin1'), 'hé'],
  ['UTF-16 LE', Buffer.from('\ufeffhé', 'utf16le'), 'hé'],
  ['UTF-16 LE', Buffer.from('no mark', 'utf16le'), 'no mark'],
  ['UTF-16 BE', Buffer.from('\ufeffhé', 'utf16le').swap16(), 'hé'],
])('%s is legible', (encoding, bytes, text) => {
  expect(legible(toContent(bytes))).toEqual({ text, encoding });
});

test('binary content is not taken for text', () => {
  for (const hex of [PNG.hex, '0061736d01000000'])
    expect(legible(toContent(Buffer.from(hex, 'hex')))).toBeUndefined();
});

test('a webview can send ids and indexes, and nothing else', () => {
  expect(readPanelMessage({ type: 'open-rule', index: 2, file: '/etc/passwd' })).toEqual({
    type: 'open-rule',
    index: 2,
  });
  const refused = [
    null,
    'ready',
    { type: 'workbench.action.quit' },
    { type: 'open-rule', index: 'length' },
    { type: 'open-rule', index: -1 },
    { type: 'select', stage: {} },
    { type: 'reveal', line: 0.5, column: 0 },
  ];
  expect(refused.map(readPanelMessage).filter(Boolean)).toEqual([]);
  expect(readBundleMessage({ type: 'open', list: '__proto__', indexes: [0] })).toBeUndefined();
});

test('workspace state of format 1 opens whole', () => {
  const panel = {
    version: 1,
    target: {
      request: 'a!./b',
      context: '/app/src',
      folder: '/app/src',
      issuer: '/app/src/index.js',
      dependency: 'esm',
      layer: 'server',
    },
    pinned: true,
    place: { focus: ['/app/src/b.css'], stage: '0/normal/a/0', base: 'source' },
  };
  const choices = {
    version: 1,
    projects: {
      '/app': { candidate: 'app: webpack.dev.js, script "start"', configName: 'web', mode: 'none' },
    },
  };
  expect([readStoredPanel(panel), readStoredChoices(choices)]).toEqual([panel, choices]);
  expect([readStoredPanel({ version: 1 }), readStoredChoices('junk')]).toEqual([
    undefined,
    { version: 1, projects: {} },
  ]);
});

test('an export under a linked root has neither of its paths', async () => {
  const app = project({
    'real/Ada/webpack.config.js': config("{ test: /css$/, use: 'css-loader' }"),
    'real/Ada/a.css': '',
    link: { link: 'real/Ada' },
  });
  const trace = await session({ ...app, root: app.path('link') }).inspect('./a.css');
  expect(JSON.stringify(trace)).toContain('real/Ada');
  expect(redact(trace).resource).toBe('a.css');
  expect(JSON.stringify(redact(trace))).not.toMatch(/Ada|loader-chain-test/);
});
