import type { UncheckedBuild } from '../../model/check-report';
import type { Build, Discovery } from '../../model/project';
import { definitionsIn } from './folder-builds';
import { WEBPACK_CLI } from './tools/webpack-cli';

type Chosen = Pick<Discovery, 'chosen' | 'listed' | 'packagesLeftOut' | 'workspaceRoot'>;
type Known = Pick<
  Build,
  'name' | 'key' | 'scriptPath' | 'script' | 'command' | 'isWebpackVariant'
> & {
  project: Pick<Build['project'], 'root' | 'config' | 'launch'>;
};

/** What else the project builds, beside the builds that were chosen for a check. */
export function uncheckedBuilds(discoveries: Chosen[]): UncheckedBuild[] {
  const checked = discoveries.flatMap(({ chosen }) => chosen);
  const gaps = checked
    .flatMap(({ project }) => project.gaps ?? [])
    .filter(({ kind }) => kind === 'scripts' || kind === 'arguments');
  const others = discoveries
    .flatMap((found) => [...found.listed, ...buildsOfApps(found)])
    .filter((build) => !checked.some((it) => covers(it, build)))
    .filter(({ command }) => !gaps.some(({ text }) => text === command));
  // A tool's default command and the webpack variant of a Turbopack build are our own additions,
  // and not builds of the project.
  const builds = others
    .filter((it) => !it.isWebpackVariant && (it.script !== undefined || it.command === undefined))
    .map(({ name, project: { launch } }): UncheckedBuild => {
      const tool = launch?.tool === WEBPACK_CLI.name ? undefined : launch?.tool;
      const isOtherTool = !checked.some((it) => it.project.launch?.tool === tool);
      return { kind: 'build', name, tool: isOtherTool ? tool : undefined };
    });
  const commands = gaps.map(({ text }): UncheckedBuild => ({ kind: 'command', name: text }));
  const packages = discoveries
    .flatMap(({ packagesLeftOut = [] }) => packagesLeftOut)
    .map((name): UncheckedBuild => ({ kind: 'package', name }));

  // Another script of the same tool builds much the same files, so those come last.
  const all = [...commands, ...builds.filter((it) => it.tool), ...packages, ...builds];
  return [...new Map(all.map((it) => [`${it.kind} ${it.name}`, it])).values()];
}

/**
 * True if the two builds do the same, or the checked one runs the same step through the other's
 * script.
 */
function covers(checked: Known, { key, scriptPath = [], command, project }: Known): boolean {
  if (checked.project.root !== project.root) return false;
  const isSameStep = checked.command === command && checked.project.config === project.config;
  const isOnPath =
    scriptPath.length > 0 && scriptPath.every((it) => checked.scriptPath?.includes(it));
  return checked.key === key || (isSameStep && isOnPath);
}

/** A root's script lists only the builds that it leads to, and not the other scripts of its apps. */
function buildsOfApps({ chosen, workspaceRoot }: Chosen): Known[] {
  if (workspaceRoot === undefined) return [];
  return [...new Set(chosen.map(({ project }) => project.root))]
    .filter((root) => root !== workspaceRoot)
    .flatMap((root) => definitionsIn(root).groups.flat())
    .filter(({ script }) => script !== undefined)
    .map((it) => ({ ...it, name: it.fullName }));
}
