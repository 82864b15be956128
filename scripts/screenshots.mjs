// Takes the pictures of the README and the manual from the real editor.
import path from 'node:path';
import { installDependencies, repository } from './lib/shell.mjs';
import { packageExtension } from './lib/vsix.mjs';

installDependencies();
await packageExtension();
const { openWorkbench } = await import('../test/editor/launch.mjs');
const { button, selectStage, selectTab } = await import('../test/editor/workbench.mjs');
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
  const file = path.join(repository, `docs/images/${name}.png`);
  await editor.page.screenshot({ path: file, animations: 'disabled' });
};

try {
  await editor.catchUpWithDisk();
  await editor.run('workbench.action.closeSidebar');
  const panel = await editor.inspect('src/styles/card.scss');
  // A second run shows the times of a warm worker.
  await panel.getByTitle('Run again').click();
  await selectStage(panel, 'Ships');
  await editor.finished('card.scss');
  await shoot('panel');

  await editor.run('loaderChain.buildBundle');
  const bundle = await editor.view('bundle');
  await selectTab(bundle, 'Modules');
  await bundle.getByLabel('Filter').fill('src/');
  await bundle.getByRole('option', { name: /price\.ts/ }).click();
  await editor.finished('price.ts');
  await selectTab(panel, 'Diff');
  await shoot('bundle');

  await editor.reset();
  await editor.open('webpack.config.js');
  await editor.run('loaderChain.showRules');
  const rules = await editor.view('bundle');
  await rules.getByRole('treeitem', { name: /^module\.rules\[3\].*2 files/ }).click();
  await shoot('rules');

  await editor.reset();
  await editor.setTheme('light');
  const broken = await editor.inspect('src/styles/card.scss');
  app.write({
    'webpack.config.js': app.read('webpack.config.js').replace('/\\.scss$/', '/^card\\.scss$/'),
  });
  await broken
    .locator('.finding')
    .getByRole('button', { name: /^webpack\.config\.js/ })
    .click();
  await button(broken, 'Apply Fix').waitFor();
  await selectTab(broken, 'Rules');
  await shoot('finding');
} finally {
  await editor.close();
  app.remove();
}
