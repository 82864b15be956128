// Projects that others wrote: the templates of three generators, installed on first use.
import fs from 'node:fs';
import path from 'node:path';
import { cached, run } from '../../scripts/lib/shell.mjs';
import { writeFiles } from '../support/project.mjs';

const QUIETLY = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
const TOOLS = {
  'create-mf-app': '1.0.17',
  'create-rspack': '2.2.3',
  'create-webpack-app': '2.1.0',
  jsdom: '24.1.3',
};

/** The folder of one of those packages. */
export function tool(name) {
  const folder = cached('outside/tools', (cwd) => {
    writeFiles(cwd, { 'package.json': JSON.stringify({ private: true, dependencies: TOOLS }) });
    run('npm', ['install', ...QUIETLY], { cwd });
  });
  return path.join(folder, 'node_modules', name);
}

const ofWebpack = (template) => (cwd) =>
  run(
    process.execPath,
    [
      path.join(tool('create-webpack-app'), 'bin/cli.js'),
      'init',
      '.',
      '--force',
      '--template',
      template,
    ],
    {
      cwd,
      env: { npm_config_ignore_scripts: 'true', npm_config_legacy_peer_deps: 'true' },
    },
  );

/** The other two generators only ask questions, copy folders and fill in blanks. */
const copied = (generator, folders, blanks) => (cwd) => {
  for (const folder of folders)
    fs.cpSync(path.join(tool(generator), folder), cwd, { recursive: true });
  for (const name of fs.readdirSync(cwd, { recursive: true })) {
    const file = path.join(cwd, name);
    if (!/\.([jt]sx?|json|html|vue|svelte)$|\.babelrc$/.test(name)) continue;
    const text = blanks.reduce((it, blank) => it.replace(...blank), fs.readFileSync(file, 'utf8'));
    fs.writeFileSync(file, text);
  }
  run('npm', ['install', '--legacy-peer-deps', ...QUIETLY], { cwd });
};

const ofRspack = (template) =>
  copied('create-rspack', [`template-${template}`], [[/workspace:\*/g, TOOLS['create-rspack']]]);

const ofFederation = (framework, language) =>
  copied(
    'create-mf-app',
    ['base', language].map((it) => `templates/application/${framework}/${it}`),
    [
      [/\{\{ ?PORT ?\}\}/g, '8080'],
      [/\{\{ ?CSS_EXTENSION ?\}\}/g, 'css'],
      [/\{\{ ?[A-Z_]+ ?\}\}/g, 'shop'],
    ],
  );

/** The search for fixes may be tuned on these. */
export const FOR_TUNING = {
  'webpack-react': ofWebpack('react'),
  'rspack-vue': ofRspack('vue-js'),
  'federation-preact': ofFederation('preact', 'js'),
};

/** The manual reports on these, so nothing may be tuned on them. */
export const HELD_OUT = {
  'federation-vue': ofFederation('vue3', 'js'),
  'rspack-vanilla': ofRspack('vanilla-js'),
  'rspack-react': ofRspack('react-js'),
  'federation-react': ofFederation('react', 'ts'),
  'federation-solid': ofFederation('solid-js', 'js'),
};

/** In the shape of those in projects.mjs, with the installed `folder` in place of an install's name. */
export function outsideProject(name) {
  const folder = cached(`outside/${name}`, { ...FOR_TUNING, ...HELD_OUT }[name]);
  const configs = fs
    .readdirSync(folder)
    .filter((it) => /^\.babelrc$|\.config\.(js|json)$/.test(it));
  const files = configs.map((it) => [it, fs.readFileSync(path.join(folder, it), 'utf8')]);
  return { folder, configs, files: Object.fromEntries(files) };
}
