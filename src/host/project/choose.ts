import { FailureError } from '../../model/failure';
import type { Choices } from '../../model/project';
import type { BuildDefinition } from './build-definition';
import type { Group } from './folder-builds';

interface Chosen {
  chosen: Group;
  alternatives: Group[];
  listed: BuildDefinition[];
  unfollowed?: BuildDefinition;
  preferred?: string;
  isExclusive?: boolean;
  part?: string;
}

/** Applies the user's choices to a folder's builds. `unlisted` is used if none of them fits. */
export function choose(all: Group[], unlisted: BuildDefinition, choices: Choices): Chosen {
  const { script, config, build, candidate, consents = [] } = choices;
  const isAllowed = ({ consentId, script: own }: BuildDefinition) =>
    consentId === undefined || own === script || consents.includes(consentId);
  const allowed = all.filter((group) => group.every(isAllowed));
  const listed = distinct(all.flat()).filter(
    (it) => it.id === candidate || !isCovered(it, all.flat()),
  );
  let groups = script === undefined ? allowed : allowed.filter(([it]) => it.script === script);
  if (script !== undefined && groups.length === 0) {
    throw new FailureError({
      kind: 'usage',
      message: `The script "${script}" runs nothing that could call webpack.`,
      hint: `The builds are: ${listed.map(({ name }) => name).join(', ') || 'none'}.`,
    });
  }

  if (build !== undefined) {
    return { ...byName(build, groups.flat(), listed), alternatives: [], listed, isExclusive: true };
  }
  if (config !== undefined) {
    // With `--config`, each step that uses that config is an alternative by itself. If none does, a
    // script that the user named is run with that config.
    const naming = groups.flat().filter(({ project }) => project.config === config);
    const given = script === undefined ? [] : (groups[0] ?? []).slice(0, 1);
    groups = (naming.length > 0 ? naming : given.map((it) => withConfig(it, config))).map((it) => [
      it,
    ]);
  }

  const preferred = groups.flat().find(({ id }) => id === candidate);
  const chosen = groups.find((group) => preferred && group.includes(preferred)) ??
    groups[0] ?? [unlisted];
  // If a script was chosen, a config that no script runs is no alternative: it may not be how the
  // project is built.
  const isPeer = ([it]: Group) => it.command !== undefined || chosen[0].command === undefined;
  const markIfCovered = ([it, ...rest]: Group): Group => [
    { ...it, isCoveredByScript: it.command !== undefined && isCovered(it, all.flat()) },
    ...rest,
  ];
  const isDecided = preferred !== undefined || (script ?? config) !== undefined;
  return {
    chosen,
    alternatives: groups.filter((it) => it !== chosen && isPeer(it)).map(markIfCovered),
    listed,
    preferred: preferred?.id,
    unfollowed: isDecided || all[0] === chosen ? undefined : all[0]?.find((it) => !isAllowed(it)),
  };
}

function withConfig(definition: BuildDefinition, config: string): BuildDefinition {
  return { ...definition, project: { ...definition.project, config, overrides: { config } } };
}

/**
 * Finds a build by name. The name may also say which call of webpack is meant, and which config:
 * `build@2/server`.
 */
function byName(
  name: string,
  usable: BuildDefinition[],
  listed: BuildDefinition[],
): Pick<Chosen, 'chosen' | 'part'> {
  const fits = (start: string) =>
    name.startsWith(start) && /^(@\d+)?(\/|$)/.test(name.slice(start.length));
  const find = (among: BuildDefinition[]) =>
    among
      .flatMap((definition) =>
        [definition.name, ...(definition.otherNames ?? [])]
          .filter(fits)
          .map((start) => ({ definition, start })),
      )
      .sort((a, b) => b.start.length - a.start.length)[0];
  const { definition, start = '' } = find(usable) ?? {};
  if (!definition) {
    const { script } = find(listed)?.definition ?? {};
    throw new FailureError({
      kind: 'usage',
      message: script
        ? `The build "${name}" is not one of those that may run here.`
        : `There is no build "${name}".`,
      hint: script
        ? `Add --script ${script}.`
        : `The builds are: ${listed.map((it) => it.name).join(', ') || 'none'}.`,
    });
  }
  const [, call, part] = /^(?:@(\d+))?(?:\/(.*))?/s.exec(name.slice(start.length)) ?? [];
  const { project } = definition;
  const launch =
    project.launch && call ? { ...project.launch, call: Number(call) - 1 } : project.launch;
  return { chosen: [{ ...definition, project: { ...project, launch } }], part };
}

/**
 * True for a config or a tool's default command that a script already runs, so that it need not be
 * listed.
 */
function isCovered(definition: BuildDefinition, all: BuildDefinition[]): boolean {
  const { script, command, likelyMode, project } = definition;
  const covers = (other: BuildDefinition) =>
    other.script !== undefined &&
    other.project.config === project.config &&
    (command === undefined || other.likelyMode === likelyMode);
  return script === undefined && all.some(covers);
}

function distinct(definitions: BuildDefinition[]): BuildDefinition[] {
  return definitions.filter(
    (definition, index) => definitions.findIndex(({ key }) => key === definition.key) === index,
  );
}
