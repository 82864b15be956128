import { createRequire } from 'node:module';
import path from 'node:path';
import { parseArgs } from 'node:util';
import type { Candidate, Project } from '../../model/project';
import { isFile, namesIn } from '../../source/files';
import { dependsOn, readManifest, type Manifest } from '../../source/manifest';
import { scriptCommands, type ScriptCommand } from './scripts';

/** A way to load the project in a folder, with what its script says about it. */
export interface Recipe extends Candidate {
  project: Omit<Project, 'engine' | 'moduleBind'>;
}

const DEFAULT_NAMES = [
  'webpack.config',
  '.webpack/webpack.config',
  '.webpack/webpackfile',
  'webpackfile',
];
const ENDINGS = ['.js', '.mjs', '.cjs', '.ts', '.cts', '.mts', '.babel.js', '.json'];
const SCRIPT_ORDER = [
  /^build$/,
  /^(dev|start|serve)$/,
  /^(build|bundle|compile|webpack|prod|dev|watch)/,
  /./,
];
const HIDDEN_CONFIGS = [
  {
    kind: 'react-scripts',
    package: 'react-scripts',
    file: 'config/webpack.config.js',
    program: 'react-scripts',
  },
  {
    kind: 'vue-cli',
    package: '@vue/cli-service',
    file: 'webpack.config.js',
    program: 'vue-cli-service',
  },
] as const;
const PROGRAMS = ['webpack', 'webpack-cli', 'webpack-dev-server'];

/** The configs that this folder offers, the most sensible first. */
export function recipesIn(folder: string): Recipe[] {
  const manifest = readManifest(folder);
  const rank = ({ script }: ScriptCommand) => SCRIPT_ORDER.findIndex((it) => it.test(script));
  const commands = (manifest ? scriptCommands(manifest) : []).sort((a, b) => rank(a) - rank(b));
  const scripted = commands
    .filter(({ program }) => PROGRAMS.includes(program))
    .flatMap(webpackRecipes);

  const standard = defaultConfigIn(folder);
  const usesStandard = ({ project }: Recipe) =>
    standard !== undefined && project.config?.path === standard;
  const plain = (file: string) =>
    recipe(folder, 'as it is', { config: { kind: 'file', path: file } });
  const hidden = hiddenRecipes(folder, manifest, commands);
  const known = [
    ...scripted.filter(usesStandard),
    ...hidden,
    ...(standard === undefined ? [] : [plain(standard)]),
    ...scripted.filter((it) => !usesStandard(it)),
  ];
  const recipes = known.length > 0 || !manifest ? known : unnamedConfigsIn(folder).map(plain);
  const keys = recipes.map(({ project }) => JSON.stringify(project));
  return recipes.filter((_, index) => keys.indexOf(keys[index] ?? '') === index);
}

function recipe(root: string, detail: string, fields: Partial<Recipe['project']>): Recipe {
  const project = { root, env: [], variables: {}, ...fields };
  const { config } = project;
  const file = config
    ? path.relative(root, config.path).replaceAll(path.sep, '/')
    : "webpack's defaults";
  const label = !config || config.kind === 'file' ? file : `${config.kind} (${project.mode ?? ''})`;
  return { id: `${path.basename(root)}: ${label}, ${detail}`, label, detail, project };
}

function defaultConfigIn(folder: string): string | undefined {
  const present = new Set(
    ['', '.webpack/'].flatMap((at) => namesIn(path.join(folder, at)).map((name) => at + name)),
  );
  const name = DEFAULT_NAMES.flatMap((stem) => ENDINGS.map((end) => stem + end)).find((it) =>
    present.has(it),
  );
  return name && path.join(folder, name);
}

/** Configs that nothing names. A `common` or `base` file is only a part of the others. */
function unnamedConfigsIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => /^webpack\.(config\.)?(dev|prod)\w*(\.config)?\.[cm]?[jt]s$/.test(name))
    .map((name) => path.join(folder, name));
}

const WEBPACK_FLAGS = {
  config: { type: 'string', short: 'c', multiple: true },
  'config-name': { type: 'string' },
  mode: { type: 'string' },
  env: { type: 'string', multiple: true },
  'node-env': { type: 'string' },
  'config-node-env': { type: 'string' },
  merge: { type: 'boolean', short: 'm' },
  watch: { type: 'boolean', short: 'w' },
  production: { type: 'boolean', short: 'p' },
  development: { type: 'boolean', short: 'd' },
} as const;
/** These change what webpack-cli prints or serves, and not what it builds. */
const HARMLESS_FLAG =
  /^(progress|(no-)?colou?rs?|open|hot|inline|port|host|stats|json|profile|bail|display|fail-on)/;

function webpackRecipes({
  script,
  program,
  args,
  variables,
  folder,
  unread,
}: ScriptCommand): Recipe[] {
  const { tokens } = parseArgs({ args, options: WEBPACK_FLAGS, strict: false, tokens: true });
  const values: Record<string, string[] | undefined> = {};
  const ignoredFlags = unread === undefined ? [] : [unread];
  let command: Project['command'] = program === 'webpack-dev-server' ? 'serve' : undefined;
  let lastFlag = '';
  for (const token of tokens) {
    if (token.kind === 'option') {
      // webpack-cli 3 writes `--env.key=value`.
      const dotted = /^env\.(.+)/.exec(token.name)?.[1];
      lastFlag = dotted ? '' : token.name;
      if (dotted) (values.env ??= []).push([dotted, token.value].filter(Boolean).join('='));
      else if (token.name in WEBPACK_FLAGS) (values[token.name] ??= []).push(token.value ?? '');
      else if (!HARMLESS_FLAG.test(token.name)) ignoredFlags.push(token.rawName);
    } else if (token.kind === 'positional') {
      if (lastFlag === 'env' || lastFlag === 'config') values[lastFlag]?.push(token.value);
      else if (/^(s|serve|server)$/.test(token.value)) command = 'serve';
      else if (/^(w|watch)$/.test(token.value)) command = 'watch';
      else if (!lastFlag && !/^(b|build|bundle)$/.test(token.value)) ignoredFlags.push(token.value);
    }
  }

  const named = values.config?.map((file) => path.resolve(folder, file)) ?? [
    defaultConfigIn(folder),
  ];
  ignoredFlags.push(...(values['config-name'] ?? []).slice(1).map((it) => `--config-name ${it}`));
  const shorthandMode = ['production', 'development'].find((mode) => values[mode]);
  const shared = {
    configName: values['config-name']?.[0],
    mode: values.mode?.at(-1) ?? shorthandMode,
    env: values.env ?? [],
    nodeEnv: (values['config-node-env'] ?? values['node-env'])?.at(-1),
    variables,
    args,
    command: command ?? (values.watch && ('watch' as const)),
    ignoredFlags: ignoredFlags.length > 0 ? ignoredFlags : undefined,
    mergeWith: values.merge && named.slice(1).map(String),
  };
  return named.slice(0, values.merge ? 1 : undefined).map((file) =>
    recipe(folder, `script "${script}"`, {
      config: file === undefined ? undefined : { kind: 'file', path: file },
      ...shared,
    }),
  );
}

function hiddenRecipes(
  folder: string,
  manifest: Manifest | undefined,
  commands: ScriptCommand[],
): Recipe[] {
  const isEjected = ['env.js', 'paths.js', 'webpack.config.js'].every((name) =>
    isFile(path.join(folder, 'config', name)),
  );
  return HIDDEN_CONFIGS.flatMap(({ kind, package: name, file, program }) => {
    const own = isEjected && kind === 'react-scripts' && dependsOn(manifest, 'react-dev-utils');
    if (!own && !dependsOn(manifest, name)) return [];
    const config = { kind, path: path.join(own ? folder : installedFolder(folder, name), file) };
    const scripted = commands
      .filter(
        (it) =>
          it.program === program &&
          /^(build|start|serve)$/.test(it.args.find((arg) => !arg.startsWith('-')) ?? ''),
      )
      .map(({ script, args, variables }) => {
        const { mode } = parseArgs({
          args,
          options: { mode: { type: 'string' } },
          strict: false,
        }).values;
        const usual = args.includes('build') ? 'production' : 'development';
        return recipe(folder, `script "${script}"`, {
          config,
          mode: String(mode ?? usual),
          variables,
        });
      });
    const unscripted = ['production', 'development'].map((mode) =>
      recipe(folder, 'as it is', { config, mode }),
    );
    return [...scripted, ...unscripted];
  });
}

/** Where the package is, or would be: loading it then fails with the advice to install it. */
function installedFolder(folder: string, name: string): string {
  try {
    return path.dirname(
      createRequire(path.join(folder, 'package.json')).resolve(`${name}/package.json`),
    );
  } catch {
    return path.join(folder, 'node_modules', name);
  }
}
