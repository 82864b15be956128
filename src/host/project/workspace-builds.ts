// Which builds of a workspace matter for a folder, and what they are called there.
import { readManifest, type Manifest } from '../../source/manifest';
import { isInside } from '../../source/paths';
import { otherBundlerIn } from './other-bundlers';
import type { BuildDefinition } from './build-definition';
import { groupOf, rankOf, definitionsIn, scriptsInOrder, type Group } from './folder-builds';
import { stepsOf } from './steps';
import { dependentsOf, folderOf, packageName, workspaceAround } from './workspaces';

interface Placed {
  project: { root: string };
}

const asGroups = ([first, ...rest]: BuildDefinition[]): Group[] =>
  first ? [[first, ...rest]] : [];
const buildsIn = (member: Manifest) => (it: Placed) => isInside(folderOf(member), it.project.root);
const needsNoConsent = ([{ consentId }]: Group) => consentId === undefined;

/**
 * The builds of these packages. The first group joins the main build of each package, and their
 * other groups follow.
 */
export function groupsOfMembers(members: Manifest[]): Group[] {
  const all = members.map((it) => definitionsIn(folderOf(it)).groups.filter(needsNoConsent));
  return [...asGroups(all.flatMap(([first]) => first ?? [])), ...all.flatMap((it) => it.slice(1))];
}

/**
 * The packages that depend on the one which contains this folder. Their builds may use its files.
 */
export function consumersOf(folder: string): Manifest[] {
  const { members } = workspaceAround(folder);
  const own = members.findLast((it) => isInside(folderOf(it), folder));
  return own ? dependentsOf(own, members) : [];
}

/**
 * Users run the script of the outermost folder, which may set variables before it calls a package's
 * script. So if that script leads to the first group's folders, it replaces that group.
 */
export function throughOuterScript(groups: Group[], above: string[], named?: string): Group[] {
  const [first, ...others] = groups;
  if (!first) return groups;
  const [{ script: own }] = first;
  const isNoWorse = (script: string) =>
    named === undefined
      ? own === undefined || rankOf(script) <= Math.min(1, rankOf(own))
      : script === named;

  for (const manifest of above.toReversed().flatMap((it) => readManifest(it) ?? [])) {
    for (const script of scriptsInOrder(manifest).filter(isNoWorse)) {
      const outer = groupOf(script, stepsOf(manifest, script), script === named)
        .flat()
        .map((it, index, all) => (all.length > 1 ? { ...it, name: `${script}#${index + 1}` } : it));
      const roots = new Set(outer.map(({ project }) => project.root));
      const reached = first.filter(({ project }) => roots.has(project.root));
      if (reached.length === 0) continue;
      const leading = outer
        .filter(({ project }) => reached.some((it) => it.project.root === project.root))
        .map((it) => inPlaceOf(it, groups.flat()));
      const rest = first.filter((it) => !reached.includes(it));
      const isReplaced = (it: BuildDefinition) =>
        leading.some(({ fullName }) => fullName === it.fullName);
      const displaced = reached.filter((it) => !isReplaced(it));
      return [...asGroups([...leading, ...rest]), ...asGroups(displaced), ...others];
    }
  }
  return groups;
}

/** A package's own build keeps its name and id, since users have stored them. */
function inPlaceOf(outer: BuildDefinition, inner: BuildDefinition[]): BuildDefinition {
  const same = inner.find(
    ({ fullName, command, project }) =>
      fullName === outer.fullName &&
      command === outer.command &&
      project.config === outer.project.config,
  );
  return same ? { ...outer, name: same.name, id: same.id, otherNames: [outer.name] } : outer;
}

/** Prefixes each build's name with its package, if the builds are of several packages. */
export function withPackageNames(groups: Group[]): Group[] {
  const packages = new Set(groups.flat().map(({ project }) => project.root));
  const ownerOf = ({ fullName }: BuildDefinition) => fullName.split('#')[0];
  const isMixed = packages.size > 1 && new Set(groups.flat().map(ownerOf)).size > 1;
  return groups.flatMap((group) =>
    asGroups(
      group.map((definition) => {
        const { name, fullName, otherNames = [] } = definition;
        const sameNamed = group.filter((it) => it.fullName === fullName);
        const full =
          sameNamed.length > 1 ? `${fullName}#${sameNamed.indexOf(definition) + 1}` : fullName;
        return {
          ...definition,
          name: isMixed ? full : name,
          otherNames: [name, full, ...otherNames],
        };
      }),
    ),
  );
}

/** The members with a build of their own that is not among the chosen ones, each with the reason. */
export function packagesLeftOut(members: Manifest[], chosen: Placed[]): string[] {
  return members.flatMap((member) => {
    if (chosen.some(buildsIn(member))) return [];
    const { groups, steps } = definitionsIn(folderOf(member));
    const [usable] = groups.filter(needsNoConsent);
    const other = otherBundlerIn(folderOf(member), steps, usable !== undefined);
    const name = packageName(member);
    if (other) return `${name} (built with ${other.name})`;
    if (usable) return `${name} (not built by this script)`;
    const hasBuild = scriptsInOrder(member).some((it) => rankOf(it) === 0);
    return hasBuild ? `${name} (its build runs no bundler that we know)` : [];
  });
}
