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
  const lateness = ([{ script = '', project }]: Group) =>
    rankOf(script) + (project.launch?.serves ? 0.5 : 0);
  const scripted = scripts
    .flatMap(({ name, steps }) => groupOf(name, steps, name === named))
    .sort((a, b) => lateness(a) - lateness(b));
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
  // `start` is mostly a server, and nobody should be asked about it.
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

/** Only the shell can tell which of these run, so it is given them together. */
function shareCondition(a: ScriptStep, b: ScriptStep): boolean {
  return a.runs === 'maybe' && b.runs === 'maybe' && a.route[0]?.line === b.route[0]?.line;
}

function unfollowedScripts({ unfollowed }: ScriptStep): ScriptGap[] {
  return unfollowed ? [unfollowed] : [];
}

/**
 * What is not followed of a folder's script for production. If that hides all of its bundlers, some
 * other build is chosen in its place, which may not be what the script does.
 */
export function gapsOfMainScript(folder: string): ScriptGap[] {
  const manifest = readManifest(folder);
  const [script] = scriptsInOrder(manifest);
  if (!manifest || script === undefined || rankOf(script) > LAST_PRODUCTION_RANK) return [];
  return stepsOf(manifest, script)
    .filter(({ runs }) => runs === 'yes' || runs === 'maybe')
    .flatMap(unfollowedScripts);
}

/** As in `cp .env.production .env && webpack`. */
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

/** A step that is all of some script goes by that script's name. */
function giveNames(groups: Group[]): void {
  const alone = groups.filter((group) => group.length === 1).flat();
  for (const group of groups.filter((it) => it.length > 1)) {
    group.forEach((definition, index) => {
      definition.name =
        alone.find(({ key }) => key === definition.key)?.name ?? `${definition.name}#${index + 1}`;
    });
  }
}

/** A tool that hides its config has a production and a development build, with or without scripts. */
function usualCommands(manifest: Manifest, folder: string, scripted: Group[]): Group[] {
  const used = scripted.flat().map(({ project }) => project.launch?.tool);
  const tools = [...(isEjected(folder) ? [EJECTED] : []), ...TOOLS].filter(
    (it) => it.usual && dependsOn(manifest, it.package) && (it.usesWebpack?.(folder) ?? true),
  );
  // Many projects have wp-scripts or its like only for linting.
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
