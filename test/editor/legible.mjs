import fs from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'vitest';
import { resultPath } from './shared-editor.mjs';

const AXE = fs.readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Saves a picture to look at, and checks what can be checked. */
export async function expectLegible(editor, view, name) {
  await editor.page.screenshot({ path: resultPath(name) });
  await view.evaluate(AXE);
  const { violations, passes } = await view.evaluate(() => window.axe.run(document.body));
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
