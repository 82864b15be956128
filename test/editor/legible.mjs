import fs from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'vitest';
import { runsEveryCase } from '../support/sampled.mjs';
import { resultPath } from './shared-editor.mjs';
import { THEME_NAMES } from './workbench.mjs';

const AXE = fs.readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Saves a picture to look at, and checks what can be checked. */
export async function expectLegible(editor, view, name) {
  await editor.page.screenshot({ path: resultPath(name) });
  if (await view.evaluate(() => !window.axe)) await view.evaluate(AXE);
  const { violations, passes } = await view.evaluate(() =>
    window.axe.run(document.body, { resultTypes: ['violations'] }),
  );
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(
    serious.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    ),
    name,
  ).toEqual([]);
  expect(passes.map(({ id }) => id)).toContain('color-contrast');
  const overflowing = await view.evaluate(
    () =>
      [...document.querySelectorAll('body, header, .overview, .list, .stage-bar')].filter(
        (it) => it.scrollWidth > it.clientWidth,
      ).length,
  );
  expect(overflowing, name).toBe(0);
}

/** `views` holds webviews that are on show together, by the names of their pictures. */
export async function expectLegibleInEachTheme(editor, views) {
  const themes = THEME_NAMES.filter((it) => runsEveryCase || !it.startsWith('contrast'));
  // The theme that the scenarios start in comes last.
  for (const theme of themes.toReversed()) {
    await editor.setTheme(theme, ...Object.values(views));
    for (const [name, view] of Object.entries(views)) {
      await expectLegible(editor, view, `${name} ${theme}`);
    }
  }
}
