// Takes the pictures of the README and the manual from the real editor.
import path from 'node:path';
import { installDependencies, repository } from './lib/shell.mjs';
import { packageExtension } from './lib/vsix.mjs';

installDependencies();
await packageExtension();
const { button, openWorkbench, THEMES } = await import('../test/editor/workbench.mjs');
const { createProject, exampleFiles } = await import('../test/support/project.mjs');

const app = createProject(exampleFiles('webpack-app'), { folder: 'webpack-app' });
const editor = await openWorkbench(app.root, {
  viewport: { width: 1180, height: 700 },
  settings: {
    'workbench.activityBar.location': 'hidden',
    'workbench.statusBar.visible': false,
    'breadcrumbs.enabled': false,
  },
});
const shoot = async (name) => {
  await editor.page.mouse.move(0, 0);
  await editor.page.waitForTimeout(800);
  await editor.page.screenshot({ path: path.join(repository, `docs/images/${name}.png`) });
};

try {
  await editor.command('View: Close Primary Side Bar');
  const panel = await editor.inspect('src/styles/card.scss');
  await panel.getByTitle('Run again').click();
  await editor.page.waitForTimeout(1000);
  await shoot('panel');

  await editor.command('Build Bundle');
  const bundle = await editor.view('bundle');
  await bundle.getByRole('tab', { name: 'Modules' }).click();
  await bundle.getByLabel('Filter').fill('src/');
  await bundle.getByRole('option', { name: /price\.ts/ }).click();
  await editor.finished('price.ts');
  await panel.getByRole('tab', { name: 'Diff' }).click();
  await shoot('bundle');

  await editor.setTheme(...THEMES.light);
  await editor.open('src/styles/card.scss');
  await editor.finished('card.scss');
  app.write({
    'webpack.config.js': app.read('webpack.config.js').replace('/\\.scss$/', '/^card\\.scss$/'),
  });
  await panel
    .locator('.finding')
    .getByRole('button', { name: /^webpack\.config\.js/ })
    .click();
  await button(panel, 'Apply Fix').waitFor();
  await panel.getByRole('tab', { name: 'Rules' }).click();
  await shoot('finding');
} finally {
  await editor.close();
  app.remove();
}
