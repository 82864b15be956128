import path from 'node:path';
import type { ScriptGap } from '../../model/launch';
import { dependsOn, readManifest, type Manifest } from '../../source/manifest';
import { defaultConfigIn, unnamedConfigsIn } from './configs';
import { hasPackage } from './installed';
import { scriptsOf } from './npm';
import { definitionOfConfig, definitionsOfSteps, type BuildDefinition } from './build-definition';
import { stepsOf, stepsOfCommand, type ScriptStep } from './steps';
import { toolNamed, toolOf, TOOLS } from './tools';
import { EJECTED, isEjected } from './tools/create-react-app';
import { WEBPACK_CLI } from './tools/webpack-cli';
import { likelyBundlers } from './unknown-programs';

/** The bundler steps of one script, or one config that no script runs. */
export type Group = [BuildDefinition, ...BuildDefinition[]];

/** The order in which a person would try scripts: a production build before a dev server. */
const SCRIPT_ORDER = [
  /^build$/,
  /^(prod(uction)?|build:prod(uction)?)$/,
  /^(?!.*(dev|watch|serve|analy|stats|profil|test|e2e|storybook|dll))(?!p(re|ost)).*(build|bundle|compile|webpack|prod|dist)/i,
  /^(dev|start|serve)$/,
  /^(build|bundle|compile|webpack|prod|dist)/,
  /^(dev|watch)/,
  /^/,
];
const LAST_PRODUCTION_RANK = 2;
/** Scripts up to this rank come before a config that no script runs. */
const LAST_MAIN_RANK = 3;

export const rankOf = (script: string): number => SCRIPT_ORDER.findIndex((it) => it.test(script));

export function scriptsInOrder(manifest: Manifest | undefined): string[] {
  return Object.keys(scriptsOf(manifest)).sort((a, b) => rankOf(a) - rankOf(b));
}

/** The ways to build this folder, the most sensible first, and every step of its scripts. */
export function definitionsIn(
  folder: string,
  named?: string,
): { groups: Group[]; steps: ScriptStep[] } {
  const manifest = readManifest(folder);
  const scripts = scriptsInOrder(manifest).map((name) => ({
    name,
    steps: manifest ? stepsOf(manifest, name) : [],
  }));
  const sortKey = ([{ script = '', project }]: Group) =>
    rankOf(script) + (project.launch?.serves ? 0.5 : 0);
  const scripted = scripts
    .flatMap(({ name, steps }) => groupOf(name, steps, name === named))
    .sort((a, b) => sortKey(a) - sortKey(b));
  giveNames(scripted);

  const standard = defaultConfigIn(folder, WEBPACK_CLI, false);
  const known = scripted.filter(([{ consentId }]) => consentId === undefined);
  const unscripted = manifest ? usualCommands(manifest, folder, known) : [];
  // Such a tool's `webpack.config.js` is no config without the tool.
  const isToolsOwn = [...known, ...unscripted].some(
    ([{ project }]) => !project.fallback && project.config === standard,
  );
  const plain = standard === undefined || isToolsOwn ? [] : [standard];
  const isAlone = manifest && known.length + unscripted.length + plain.length === 0;
  const isMain = (group: Group) =>
    rankOf(group[0].script ?? '') <= LAST_MAIN_RANK ||
    group.some(
      ({ project }) => project.config === standard || (project.launch?.tool && !project.fallback),
    );

  const groups = [
    ...scripted.filter(isMain),
    ...unscripted,
    ...(isAlone ? unnamedConfigsIn(folder) : plain).map((it): Group => [
      definitionOfConfig(folder, it),
    ]),
    ...scripted.filter((it) => !isMain(it)),
  ];
  return { groups, steps: scripts.flatMap(({ steps }) => steps) };
}

/** Nothing for a script that runs no bundler. */
export function groupOf(script: string, all: ScriptStep[], isNamed: boolean): Group[] {
  const steps = all.filter(({ runs }) => runs === 'yes' || runs === 'maybe');
  const known = steps.filter((it) => toolOf(it));
  // Unknown programs are considered only in scripts named like a build. `start` is usually a
  // server, and not worth asking the user about.
  const mayBuild = isNamed || /^(build|bundle|compile|webpack|prod|dist)/.test(script);
  const unknown = () =>
    likelyBundlers(steps).filter(({ folder }) => isNamed || hasPackage(folder, 'webpack'));
  const bundlers = known.length > 0 || !mayBuild ? known : unknown();
  const others = all.filter((it) => !bundlers.includes(it));
  const leftOut = others.filter(({ runs }) => runs !== 'no').map(({ command }) => command);
  const [first, ...rest] = bundlers
    .flatMap((step) => {
      const together = bundlers.filter((it) => it === step || shareCondition(it, step));
      if (together[0] !== step) return [];
      const earlier = steps.slice(0, steps.indexOf(step)).filter((it) => others.includes(it));
      const gaps = [...steps.flatMap(unfollowedScripts), ...earlier.flatMap(writtenVariables)];
      return definitionsOfSteps([step, ...together.slice(1)], toolOf(step), script, gaps);
    })
    .map((definition) => ({ ...definition, leftOut }));
  return first ? [[first, ...rest]] : [];
}

/**
 * True if only the shell can tell which of the two steps runs, so that both must be passed to it.
 */
function shareCondition(a: ScriptStep, b: ScriptStep): boolean {
  return a.runs === 'maybe' && b.runs === 'maybe' && a.route[0]?.line === b.route[0]?.line;
}

function unfollowedScripts({ unfollowed }: ScriptStep): ScriptGap[] {
  return unfollowed ? [unfollowed] : [];
}

/**
 * The parts of a folder's production script that we do not follow. If they hide all its bundler
 * steps, another build is chosen instead, which may not be what the script does.
 */
export function gapsOfMainScript(folder: string): ScriptGap[] {
  const manifest = readManifest(folder);
  const [script] = scriptsInOrder(manifest);
  if (!manifest || script === undefined || rankOf(script) > LAST_PRODUCTION_RANK) return [];
  return stepsOf(manifest, script)
    .filter(({ runs }) => runs === 'yes' || runs === 'maybe')
    .flatMap(unfollowedScripts);
}

/** A gap for a step that writes a file of variables, as in `cp .env.production .env && webpack`. */
function writtenVariables({ program, args, command, route }: ScriptStep): ScriptGap[] {
  const redirects = route.at(-1)?.command.redirects ?? [];
  const written = [
    ...(/^(cp|mv|ln|tee|shx|cpy|copy)$/.test(program) ? args.slice(-1) : []),
    ...redirects.filter((it) => it.includes('>')),
  ];
  const holdsVariables = (file: string) => /\.env\b|\.sh\b/.test(path.basename(file));
  const text = [command, ...redirects].join(' ');
  return written.some(holdsVariables) ? [{ kind: 'file', text }] : [];
}

/**
 * Names the steps of scripts that have several: by a script that consists of only that step, or
 * else as `build#2`.
 */
function giveNames(groups: Group[]): void {
  const alone = groups.filter((group) => group.length === 1).flat();
  for (const group of groups.filter((it) => it.length > 1)) {
    group.forEach((definition, index) => {
      definition.name =
        alone.find(({ key }) => key === definition.key)?.name ?? `${definition.name}#${index + 1}`;
    });
  }
}

/**
 * The default production and development commands of a tool that makes its own config, whether or
 * not a script runs them.
 */
function usualCommands(manifest: Manifest, folder: string, scripted: Group[]): Group[] {
  const used = scripted.flat().map(({ project }) => project.launch?.tool);
  const tools = [...(isEjected(folder) ? [EJECTED] : []), ...TOOLS].filter(
    (it) => it.usual && dependsOn(manifest, it.package) && (it.usesWebpack?.(folder) ?? true),
  );
  // Many projects depend on a tool such as wp-scripts only for linting, and build with their own
  // webpack.
  const hasOwnWebpack =
    used.some((it) => !toolNamed(it)?.isBesideApp) || dependsOn(manifest, 'webpack');
  const tool =
    tools.find(({ name }) => used.includes(name)) ??
    tools.find(({ alias }) => alias !== undefined || !hasOwnWebpack);
  return (tool?.usual ?? [])
    .flatMap((command) => stepsOfCommand(manifest, command))
    .flatMap((step) => definitionsOfSteps([step], tool))
    .map((definition, index): Group => [
      { ...definition, likelyMode: ['production', 'development'][index] },
    ]);
}
