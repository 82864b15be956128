// Scripts whose shell decides what the config sees. The format is that of launch.mjs.
// `orSays`: where the truth cannot be had, a notice or an error must match this, with no finding.
import { app, config, scripts, tagged } from './parts.mjs';

const note = ['src/note.txt'];
const project = (rules, files, rest) => ({
  ...app,
  'webpack.config.js': config(rules, rest),
  ...files,
});

/** A script that must give the loader the value that the real shell gives it. */
const script = (name, build, more, files = {}) => ({
  name,
  inspect: note,
  files: {
    ...app,
    'package.json': scripts({ build, ...more }),
    'webpack.config.js': `module.exports = (env) => ({ mode: 'none', module: { rules: [${tagged('env.v ?? process.env.FLAVOUR')}] } });\n`,
    ...files,
  },
});

export default [
  script('a default for a variable', '[ -n "$FLAVOUR" ] || export FLAVOUR=fig; webpack'),
  script('a sourced file', '. ./vars.sh && webpack', {}, { 'vars.sh': 'export FLAVOUR=fig\n' }),
  script(
    'a condition that only the shell can decide',
    'if grep -q fig fruit; then FLAVOUR=fig webpack; else FLAVOUR=none webpack; fi',
    {},
    { fruit: 'plum' },
  ),
  script(
    'a case',
    'case "$npm_package_version" in 1.*) export FLAVOUR=old;; *) export FLAVOUR=new;; esac; webpack',
  ),
  script('a function', 'go() { FLAVOUR=$1 webpack; }; go fig'),
  script(
    'a file of variables',
    'set -a; . ./.env; set +a; webpack',
    {},
    { '.env': 'FLAVOUR="ripe fig"\n' },
  ),
  script(
    'variables from a pipe',
    'export $(grep -v "^#" .env | xargs) && webpack',
    {},
    { '.env': '# a\nFLAVOUR=fig\n' },
  ),
  script(
    'the output of a shell script',
    'FLAVOUR=$(sh fruit.sh) webpack',
    {},
    { 'fruit.sh': 'echo fig | tr f F\n' },
  ),
  {
    ...script('a substitution that writes', 'FLAVOUR=$(echo fig | tee made) webpack'),
    orSays: 'tee made.*may change files',
  },
  {
    ...script('a program that decides', 'node -e "process.exit(1)" || export FLAVOUR=fig; webpack'),
    orSays: 'process.exit.*taken to succeed',
  },
  {
    ...script(
      'a copied file of variables',
      'cp live .env && . ./.env && webpack',
      {},
      { live: 'export FLAVOUR=fig', '.env': '' },
    ),
    orSays: 'cp live .env.*is not run',
  },
  {
    name: 'the root script names a prefix',
    inspect: ['web/src/note.txt'],
    files: {
      'package.json': scripts({ build: 'FLAVOUR=fig npm --prefix web run build' }),
      ...Object.fromEntries(
        Object.entries(project(tagged('process.env.FLAVOUR'))).map(([name, text]) => [
          `web/${name}`,
          text,
        ]),
      ),
    },
  },
  script('a flag of npm with a value', 'FLAVOUR=fig npm run --loglevel error js', {
    js: 'webpack',
  }),
  {
    name: 'the root script builds a folder',
    inspect: ['web/src/note.txt'],
    files: {
      'package.json': scripts({ build: 'export FLAVOUR=fig && cd web && webpack' }),
      'web/webpack.config.js': config(tagged('process.env.FLAVOUR')),
      'web/tag.js': app['tag.js'],
      'web/src/index.js': app['src/index.js'],
      'web/src/note.txt': 'two words',
    },
  },
  {
    name: 'a plugin of our own has a famous name',
    inspect: note,
    files: project(
      tagged(1),
      {},
      `plugins: [new (class SentryReleaseTagPlugin {
        apply({ options }) { options.module.rules[0].options.value = 'r42'; }
      })()],`,
    ),
  },
  {
    name: "webpack's own threads",
    inspect: note,
    files: project(
      tagged(1, 'test: /\\.txt$/, threads: true'),
      {},
      'experiments: { threads: true },',
    ),
  },
];
