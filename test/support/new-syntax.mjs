import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'acorn';
import { simple } from 'acorn-walk';
import { expect } from 'vitest';
import { writeEdit } from '../../src/source/edits/apply.ts';
import { ownBuild } from './own-build.mjs';
import { runNode } from './project.mjs';

export const filesOf = ({ files }) =>
  Object.fromEntries(Object.entries(files).filter(([, it]) => it !== undefined));

function parses(code, ecmaVersion) {
  try {
    simple(parse(code, { ecmaVersion }), {
      CallExpression({ callee, arguments: [inner] }) {
        if (callee.name === 'eval' && inner.value) parse(inner.value, { ecmaVersion });
      },
    });
    return true;
  } catch {
    return false;
  }
}

/** Runs the project's own build, and parses its scripts as an engine of that year would. */
async function isOutputOldEnough(app, { output = /\.js$/, edition = 2019 }) {
  const folders = ['dist', '.next'].map((it) => app.path(it));
  for (const it of folders) fs.rmSync(it, { recursive: true, force: true });
  await ownBuild(app);
  const scripts = folders
    .filter((it) => fs.existsSync(it))
    .flatMap((it) => fs.readdirSync(it, { recursive: true }).map((name) => path.join(it, name)))
    .filter((it) => output.test(it));
  expect(scripts).not.toEqual([]);
  return scripts.every((it) => parses(fs.readFileSync(it, 'utf8'), edition));
}

/** `check` and `inspect` must agree with a parse of the real output, before and after the fix. */
export async function expectTrueToOutput(app, given) {
  const { open, says, edit, isForOthers } = given;
  const checked = await app.check();
  const inspected = open ? await app.inspect(open) : checked;
  const trial = { outcome: edit ? 'works' : 'not-tried' };
  const finding = { code: 'syntax-too-new', severity: 'warning', trial };
  for (const { code, findings } of [checked, inspected]) {
    expect([code, findings], JSON.stringify(findings.map((it) => it.trial))).toMatchObject([
      0,
      says ? [{ ...finding, message: expect.stringMatching(says) }] : [],
    ]);
    if (says && open?.startsWith('node_modules')) {
      expect(findings[0].way[0].location.file).not.toContain('node_modules');
    }
  }
  expect(await isOutputOldEnough(app, given)).toBe(!says && !isForOthers);
  if (!edit) return;

  const { edit: tried } = checked.findings[0].trial;
  expect(inspected.findings[0].trial.edit).toEqual(tried);
  expect(tried.files.flatMap(({ diff }) => diff).join('\n')).toContain(edit);
  writeEdit(tried);
  expect((await app.check()).findings).toEqual([]);
  expect(await isOutputOldEnough(app, given)).toBe(true);
  if (fs.existsSync(app.path('dist/main.js'))) {
    expect((await runNode([app.path('dist/main.js')])).stdout).toBe('1.50\n');
  }
}
