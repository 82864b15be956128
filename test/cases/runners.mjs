// Root scripts of a workspace, each with the scripts that the real tool runs for it.
import { manifest } from '../support/fixture.mjs';

const SCRIPTS = { js: 'webpack', 'js:one': 'webpack', 'js:two': 'webpack' };
const MEMBERS = {
  a: { name: 'a', dependencies: { c: '1.2.3' } },
  b: { name: 'b' },
  c: { name: 'c', private: false },
  d: { name: '@x/b' },
};

/** `a` depends on `c`, which alone is public. */
export const runnerFiles = ({ command, manager = 'npm@10.0.0', files }) => ({
  'package.json': manifest(
    { build: command, 'root:one': 'webpack', 'root:two': 'webpack' },
    { name: 'root', workspaces: ['apps/*'], packageManager: manager },
  ),
  ...(manager.startsWith('pnpm') && { 'pnpm-workspace.yaml': 'packages: [apps/*]\n' }),
  ...Object.fromEntries(
    Object.entries(MEMBERS).map(([at, it]) => [`apps/${at}/package.json`, manifest(SCRIPTS, it)]),
  ),
  ...files,
});

const by = (manager) => (command, runs, files) => ({ manager, command, runs, files });
const [npm, yarn, berry] = ['npm@10.0.0', 'yarn@1.22.22', 'yarn@4.19.0'].map(by);
const [pnpm9, pnpm] = ['pnpm@9.15.9', 'pnpm@10.34.10'].map(by);
const json = JSON.stringify;
const npmrc = {
  '.npmrc': 'node-options=--no-warnings ; a comment\n',
  'apps/a/.npmrc': 'node-options=--no-addons\n',
};
const yaml = { 'pnpm-workspace.yaml': 'packages: [apps/*]\nnodeOptions: --no-deprecation\n' };
const turbo = (tasks) => ({ 'turbo.json': `// A comment\n${json({ tasks })}` });

/** Each run is `package#script`, its arguments, and then its NODE_OPTIONS in brackets. */
export const followed = [
  yarn(
    'yarn workspaces run js --env x',
    ['a', 'b', 'c', '@x/b'].map((it) => `${it}#js --env x`),
  ),
  yarn(
    'yarn --silent workspaces run js -- y',
    ['a', 'b', 'c', '@x/b'].map((it) => `${it}#js y`),
  ),
  yarn('yarn workspace b js', ['b#js'], npmrc),
  berry("yarn workspaces foreach -A --include '{a,b}' run js -p", ['a#js -p', 'b#js -p']),
  berry("yarn workspaces foreach -Apt --exclude '{a,b}' run js", ['c#js', '@x/b#js']),
  berry('yarn workspaces foreach -R --from a run js', ['a#js', 'c#js']),
  berry('yarn workspaces foreach -W --from a run js', ['a#js']),
  berry('yarn workspaces foreach -A --no-private run js', ['c#js'], npmrc),
  berry('yarn workspaces foreach -A --include root run root:one -- y', ['root#root:one -- y']),
  pnpm('pnpm run "/^root:/" --env x', ['root#root:one --env x', 'root#root:two --env x']),
  pnpm('pnpm --filter b run "/^js:/"', ['b#js:one', 'b#js:two']),
  pnpm("pnpm --filter './apps/{a,b}' js", ['a#js', 'b#js']),
  pnpm("pnpm --filter '{apps/a}...' js", ['a#js', 'c#js'], {
    'apps/a/package.json': manifest(SCRIPTS, { name: 'a', dependencies: { c: 'workspace:*' } }),
  }),
  pnpm("pnpm --filter '!b' js", ['a#js', 'c#js', '@x/b#js']),
  pnpm('pnpm --parallel js', ['a#js', 'b#js', 'c#js', '@x/b#js']),
  pnpm('pnpm --filter a js', ['a#js [--no-warnings]'], npmrc),
  pnpm('pnpm --filter a js', ['a#js [--no-deprecation]'], { ...npmrc, ...yaml }),
  pnpm9('pnpm --filter a js', ['a#js [--no-warnings]'], { ...npmrc, ...yaml }),
  pnpm('pnpm root:one', ['root#root:one [--no-addons]'], {
    '.npmrc': 'node-options=${UNSET:---no-addons}\n',
  }),
  npm('npm run js -w a', ['a#js [--no-warnings]'], npmrc),
  npm('npm run root:one', ['root#root:one [--no-warnings]'], npmrc),
  npm('NODE_OPTIONS=--no-addons npm run root:one', ['root#root:one [--no-warnings]'], npmrc),
  npm("lerna run js --scope '{a,b}' -- --env x", ['a#js --env x', 'b#js --env x']),
  npm('lerna run js --ignore b --ignore a', ['c#js', '@x/b#js']),
  npm('lerna run js --scope a --include-dependencies', ['a#js', 'c#js']),
  npm('lerna run js:one,js:two', ['b#js:one', 'b#js:two'], {
    'lerna.json': json({ version: '1.0.0', command: { run: { scope: 'b' } } }),
  }),
  npm('nx run-many -t js -p a b', ['a#js', 'b#js']),
  npm('nx run-many -t js:one js:two --parallel 2 -p apps/b', ['b#js:one', 'b#js:two']),
  npm('nx run-many -t js --exclude a b', ['c#js', '@x/b#js']),
  npm('nx js a', ['a#js', 'c#js'], {
    'nx.json': json({ targetDefaults: { js: { dependsOn: ['^js'] } } }),
  }),
  npm(
    'turbo run js -F a -- --env x',
    ['a#js --env x', 'a#js:one', 'c#js --env x', 'c#js:one'],
    turbo({ js: { dependsOn: ['^js', 'js:one'] }, 'js:one': {} }),
  ),
  npm('turbo run js -F a --only', ['a#js'], turbo({ js: { dependsOn: ['^js'] } })),
  npm('turbo run root:one', ['root#root:one'], turbo({ '//#root:one': {} })),
];

/** In place of its runs, each has the kind of gap that names it. */
export const named = [
  npm('rush build', 'scripts'),
  npm('lerna exec -- webpack', 'scripts'),
  npm('lerna run js --new-flag', 'arguments'),
  npm('nx run-many -t js -p a tag:web', 'arguments'),
  npm('nx run-many -t js --exclude tag:web', 'arguments'),
  npm('nx run-many -t js --env x', 'arguments'),
  npm('nx run-many -t js -c live', 'arguments'),
  npm('nx run-many -t js', 'arguments', { 'tools/e/project.json': '{}' }),
  npm('nx js a', 'arguments', {
    'apps/a/project.json': json({ targets: { js: { command: 'x' } } }),
  }),
  npm('nx js a', 'variables', { '.env': 'A=1' }),
  npm('turbo run js --root-turbo-json other.json', 'arguments'),
  npm('turbo run js --filter=$(cat apps.txt)', 'scripts'),
  pnpm('pnpm -r --resume-from=b js', 'arguments'),
  pnpm("pnpm --filter '{a,b}' js", 'scripts'),
  pnpm('pnpm run "/^none/"', 'scripts'),
  pnpm('pnpm run "/(/"', 'scripts'),
  yarn('yarn workspaces run js', 'arguments', { 'apps/b/package.json': '{}' }),
  berry('yarn workspaces foreach -A exec webpack', 'scripts'),
  berry('yarn workspaces foreach -An run js', 'arguments'),
  berry('yarn js:one', 'scripts'),
  berry('yarn root:one', 'variables', { '.env.yarn': 'A=1' }),
  by('pnpm')('pnpm root:one', 'version', { ...npmrc, 'pnpm-lock.yaml': '' }),
];
