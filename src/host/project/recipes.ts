import { dependsOn, readManifest, type Manifest } from '../../source/manifest';
import { defaultConfigIn, unnamedConfigsIn } from './configs';
import { hasPackage } from './installed';
import { scriptsOf } from './npm';
import { plainRecipe, recipesOfStep, type Recipe } from './recipe';
import { stepsOf, stepsOfCommand, type Step } from './steps';
import { EJECTED, isEjected, toolOf, TOOLS, WEBPACK_CLI } from './tools';
import { likelyBundlers } from './unknown-programs';

/** The bundler steps of one script, or one config that no script runs. */
export type Group = [Recipe, ...Recipe[]];

const SCRIPT_ORDER = [
  /^build$/,
  /^(prod(uction)?|build:prod(uction)?)$/,
  /^(dev|start|serve)$/,
  /^(build|bundle|compile|webpack|prod|dev|watch|dist)/,
  /^/,
];
const rankOf = (script: string) => SCRIPT_ORDER.findIndex((it) => it.test(script));

/** The ways to build this folder, the most sensible first, and every step of its scripts. */
export function recipesIn(folder: string, named?: string): { groups: Group[]; steps: Step[] } {
  const manifest = readManifest(folder);
  const scripts = Object.keys(scriptsOf(manifest))
    .sort((a, b) => rankOf(a) - rankOf(b))
    .map((name) => ({ name, steps: manifest ? stepsOf(manifest, name) : [] }));
  const scripted = scripts.flatMap(({ name, steps }) => groupOf(name, steps, name === named));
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
    rankOf(group[0].script ?? '') <= 2 ||
    group.some(
      ({ project }) => project.config === standard || (project.launch?.tool && !project.fallback),
    );

  const groups = [
    ...scripted.filter(isMain),
    ...unscripted,
    ...(isAlone ? unnamedConfigsIn(folder) : plain).map((it): Group => [plainRecipe(folder, it)]),
    ...scripted.filter((it) => !isMain(it)),
  ];
  return { groups, steps: scripts.flatMap(({ steps }) => steps) };
}

function groupOf(script: string, all: Step[], isNamed: boolean): Group[] {
  const steps = all.filter(({ isRecovery }) => !isRecovery);
  const known = steps.filter((it) => toolOf(it));
  // `start` is mostly a server, and nobody should be asked about it.
  const mayBuild = isNamed || /^(build|bundle|compile|webpack|prod|dist)/.test(script);
  const unknown = () =>
    likelyBundlers(steps).filter(({ folder }) => isNamed || hasPackage(folder, 'webpack'));
  const bundlers = known.length > 0 || !mayBuild ? known : unknown();
  const leftOut = all.filter((it) => !bundlers.includes(it)).map(({ command }) => command);
  const [first, ...rest] = bundlers
    .flatMap((step) => recipesOfStep(step, toolOf(step), script))
    .map((recipe) => ({ ...recipe, leftOut }));
  return first ? [[first, ...rest]] : [];
}

/** A step that is all of some script goes by that script's name. */
function giveNames(groups: Group[]): void {
  const alone = groups.filter((group) => group.length === 1).flat();
  for (const group of groups.filter((it) => it.length > 1)) {
    group.forEach((recipe, index) => {
      recipe.name =
        alone.find(({ key }) => key === recipe.key)?.name ?? `${recipe.name}#${index + 1}`;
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
  const hasOwnWebpack = used.some((it) => it !== 'Storybook') || dependsOn(manifest, 'webpack');
  const tool =
    tools.find(({ name }) => used.includes(name)) ??
    tools.find(({ alias }) => alias !== undefined || !hasOwnWebpack);
  return (tool?.usual ?? [])
    .flatMap((command) => stepsOfCommand(manifest, command))
    .flatMap((step) => recipesOfStep(step, tool))
    .map((recipe, index): Group => [
      { ...recipe, likelyMode: ['production', 'development'][index] },
    ]);
}
