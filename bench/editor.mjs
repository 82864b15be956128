import { openWorkbench } from '../test/editor/launch.mjs';
import { button, stage } from '../test/editor/workbench.mjs';
import { writeFiles } from '../test/support/project.mjs';
import { median } from './measure.mjs';

/** From a key press in the editor to the frame after the panel has drawn its result. */
async function keystrokeToRepaint(editor, file) {
  const panel = await editor.inspect(file);
  await editor.typeAtEnd('// ');
  await editor.page.evaluate(() =>
    addEventListener('keydown', () => (window.pressedAt = Date.now()), true),
  );
  const samples = [];
  for (let typed = 'q'; typed.length <= 25; typed += 'q') {
    await editor.page.waitForTimeout(400);
    await panel.evaluate((wanted) => {
      const content = document.querySelector('.cm-content');
      window.painted = new Promise((resolve) => {
        const observer = new MutationObserver(() => {
          if (!content.textContent.includes(wanted)) return;
          observer.disconnect();
          requestAnimationFrame(() => resolve(Date.now()));
        });
        observer.observe(content, { childList: true, subtree: true, characterData: true });
      });
    }, `// ${typed}`);
    await editor.page.keyboard.press('q');
    samples.push(
      (await panel.evaluate(() => window.painted)) -
        (await editor.page.evaluate(() => window.pressedAt)),
    );
  }
  return median(samples.slice(5));
}

/** The longest time that the panel's page did not respond, while it took in and showed an output. */
async function longestFreeze(editor, file, start) {
  const panel = await editor.inspect(file);
  await stage(panel, 'Source').click();
  await panel.evaluate(() => {
    window.longest = 0;
    let last = performance.now();
    setInterval(() => {
      window.longest = Math.max(window.longest, performance.now() - last);
      last = performance.now();
    }, 4);
  });
  await stage(panel, 'size.js').click();
  await panel.locator('.cm-line', { hasText: start }).first().waitFor();
  await button(panel, 'Run again').click();
  await editor.page.waitForTimeout(4000);
  return panel.evaluate(() => window.longest);
}

export async function inEditor(root) {
  writeFiles(root, {
    'small.jsx': 'export const Title = ({ text }) => <h1>{text?.trim()}</h1>;\n',
    'large/webpack.config.js':
      "module.exports = { module: { rules: [{ test: /size$/, type: 'asset/source', loader: './size.js' }] } };",
    'large/size.js':
      'module.exports = (text) => (text === "line" ? "x = 1;".repeat(170_000) : "let_it_be(1234567);\\n".repeat(250_000));',
    'large/line.size': 'line',
    'large/lines.size': 'lines',
  });
  const editor = await openWorkbench(root);
  try {
    await editor.catchUpWithDisk();
    const repaint = await keystrokeToRepaint(editor, 'small.jsx');
    await editor.reset();
    const manyLines = await longestFreeze(editor, 'large/lines.size', 'let_it_be');
    await editor.reset();
    const oneLine = await longestFreeze(editor, 'large/line.size', 'x = 1');
    await editor.reset();
    await editor.runFromPalette('Developer: Show Running Extensions');
    const row = editor.page.locator('.runtime-extensions-editor .monaco-list-row', {
      hasText: 'Loader Chain',
    });
    const text = await row.filter({ hasText: /Activation: \d+ms/ }).innerText();
    const activation = Number(/Activation: (\d+)ms/.exec(text)[1]);
    return { repaint, manyLines, oneLine, activation };
  } finally {
    await editor.close();
  }
}
