import { expect, test } from 'vitest';
import { discover } from '../../../src/host/project/discover.ts';
import { asText, workspace } from '../../cases/whole-build.mjs';
import { manifest, project } from '../../support/fixture.mjs';

const find = (app, folder = '', choices = {}) =>
  discover({ folder: app.path(folder), roots: [app.root] }, choices);
const namesOf = ({ chosen }) => chosen.map(({ name }) => name);
const shops = (build, more) => project(workspace(build, [asText, asText], more));
const BOTH = ['admin#build', 'shop#build'];
const docs = { 'apps/docs/package.json': manifest({ build: 'vite build' }, { name: 'docs' }) };

test.each([
  ['npm run build --workspaces --if-present', BOTH],
  ['npm run build -w shop -w apps/admin', ['shop#build', 'admin#build']],
  ['npm -w apps run build', BOTH],
  ['pnpm -r build', BOTH],
  ['pnpm --filter "./apps/*" --filter "!docs" run build', BOTH],
  ['pnpm --filter ...words build', BOTH],
  ['yarn workspaces run build', BOTH],
  ['yarn workspaces foreach -Apt -j 2 run build', BOTH],
  ['turbo run lint build --concurrency 2', BOTH],
  ['turbo build --filter=shop --filter admin', ['shop#build', 'admin#build']],
  ['nx run-many -t build -p admin,shop', BOTH],
  ['nx run admin:build && nx build shop', BOTH],
  ['lerna run build --stream --ignore docs', BOTH],
  ['echo nothing to build', BOTH],
])('at the root, `%s` leads to each app', (build, names) => {
  const found = find(shops(build, docs));
  expect([namesOf(found), found.packagesLeftOut]).toEqual([names, ['docs (built with Vite)']]);
});

test("a package that is no member gets none of the members' builds", () => {
  const app = shops('echo nothing to build', { 'examples/demo/package.json': '{}' });
  expect(find(app, 'examples/demo').chosen).toMatchObject([
    { project: { root: app.path('examples/demo') } },
  ]);
});

test.each(['pnpm --filter shop build', 'lerna run build --ignore admin'])(
  'the package that `%s` leaves out is named',
  (build) => {
    const found = find(shops(build));
    expect([found.chosen.length, found.packagesLeftOut]).toEqual([
      1,
      ['admin (not built by this script)'],
    ]);
  },
);

test("pnpm's list of packages is read with its exclusions, and without its other lists", () => {
  const yaml =
    "packages:\n  - 'apps/**' # all\n  - '!apps/admin'\nonlyBuiltDependencies:\n  - apps/admin\n";
  const app = shops('', {
    'package.json': manifest({ build: 'pnpm -r build' }),
    'pnpm-workspace.yaml': yaml,
  });
  expect(find(app).chosen.map(({ project: { root } }) => root)).toEqual([app.path('apps/shop')]);
});

test('a shared package is built by each app, under its new name and its old one', () => {
  const app = shops('turbo run build');
  const rootOf = (choices) => find(app, 'packages/words', choices).chosen[0].project.root;
  expect(namesOf(find(app, 'packages/words'))).toEqual(BOTH);
  expect([rootOf({ build: 'shop#build' }), rootOf({ build: 'build' })]).toEqual([
    app.path('apps/shop'),
    app.path('apps/admin'),
  ]);
  const candidate = 'shop: webpack.config.js, script "build"';
  expect(find(app, 'packages/words', { candidate }).preferred).toBe(candidate);
  expect(namesOf(find(app, 'apps/shop/src'))).toEqual(['build']);
});

test("the names that a root's steps had still choose them", () => {
  const app = shops('npm run build -w shop && npm run build -w admin');
  for (const folder of ['', 'packages/words']) {
    expect(find(app, folder, { build: 'build#2' }).chosen[0].project.root).toBe(
      app.path('apps/admin'),
    );
  }
});

test('a package with a build of its own is also looked for in the apps that use it', () => {
  const app = shops('turbo run build', { 'packages/words/webpack.config.js': '' });
  const { chosen, consumers } = find(app, 'packages/words');
  expect([chosen.length, consumers.map(({ name }) => name)]).toEqual([1, BOTH]);
});

test.each([
  ['rush build && webpack', 'scripts'],
  ['A=1 turbo run build', 'filtered'],
])('what `%s` hides is named', (build, kind) => {
  expect(find(shops(build)).chosen[0].project.gaps).toMatchObject([{ kind }]);
});

test.each([
  [{ 'doc:dev': 'webpack serve -c a.js', 'doc:build': 'webpack -c a.js' }, 'doc:build'],
  [{ start: 'webpack serve', bundle: 'webpack' }, 'bundle'],
  [{ 'build:analyze': 'webpack', start: 'webpack serve' }, 'start'],
  [{ site: 'webpack serve -c a.js', pages: 'webpack -c a.js' }, 'pages'],
])('of %j, a person would run %s', (scripts, script) => {
  expect(find(project({ 'package.json': manifest(scripts), 'a.js': '' })).chosen[0].script).toBe(
    script,
  );
});
