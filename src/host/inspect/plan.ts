import type { Failure } from '../../model/failure';
import type { Build, Discovery } from '../../model/project';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';

type Group = Discovery['chosen'];

/** A `Discovery` with the user's mode applied, and notices about the choice of build. */
export interface Plan extends Omit<Discovery, 'mode'> {
  notices: string[];
}

/** One config of one build. `part` is the config's name or index, where the build has an array of them. */
export interface BuildConfig {
  build: Build;
  part?: string;
}

/** Finds the script that builds in the mode that the user asked for, or forces that mode on one. */
export async function makePlan(
  dispatcher: Dispatcher,
  { mode, ...found }: Discovery,
  options: RunOptions,
): Promise<Plan> {
  const { unfollowed, chosen, alternatives, preferred } = found;
  const notices = unfollowed ? [notFollowed(unfollowed, chosen[0])] : [];
  if (mode === undefined) return { ...found, notices };

  const suits = ([{ likelyMode }]: Group) => likelyMode === mode;
  const groups = preferred === undefined ? [chosen, ...alternatives] : [chosen];
  const likelyFirst = [...groups.filter(suits), ...groups.filter((it) => !suits(it))];
  // A config may set the mode itself, so only loading it tells.
  for (const group of likelyFirst.filter(([it]) => mayHaveMode(it, mode))) {
    const { setup, error } = await dispatcher.open(group[0].project, found.part, {
      ...options,
      onUpdate: undefined,
    });
    if (error ? suits(group) : setup?.mode === mode) {
      return {
        ...found,
        chosen: group,
        alternatives: groups.filter((it) => it !== group && suits(it)),
        notices,
      };
    }
  }

  const [first = chosen, ...rest] = likelyFirst.map((group) => withMode(group, mode));
  const { script, command } = first[0];
  if (command !== undefined) {
    const own = script === undefined ? `\`${command}\`` : `the script "${script}"`;
    notices.push(`No script builds this way: the mode ${mode} replaces the one that ${own} has.`);
  }
  return { ...found, chosen: first, alternatives: rest, notices };
}

/** Each script that is tried has to be launched, which is slow. */
const MOST_SCRIPTS_TRIED = 3;

/**
 * Does `work` with the chosen script. If that script was only our guess and gives no config, the
 * next ones are tried. A failure of the script `build` is always reported, since it is the
 * project's own. With `mustReportFailure`, so is a failure of any script that is known to build,
 * which another script's success would hide.
 */
export async function withUsableScript<Result extends { error?: Failure }>(
  plan: Plan,
  work: (plan: Plan) => Promise<Result>,
  { mustReportFailure = false } = {},
): Promise<Result> {
  const first = await work(plan);
  const { error } = first;
  const [{ script, command, name, project }] = plan.chosen;
  if (error?.kind !== 'config' || plan.isUsersChoice) return first;
  if (error.code === 'needs-script') return first;
  // In a workspace, falling back on one app's script would leave out the other apps.
  if (new Set(plan.chosen.map(({ project }) => project.root)).size > 1) return first;
  const isKnownToBuild = project.launch?.tool !== undefined || /\bbuild\b/.test(script ?? '');
  if (
    (script === 'build' || (mustReportFailure && isKnownToBuild)) &&
    error.code !== 'bundler-not-called'
  ) {
    return first;
  }

  const scripted = command === undefined ? [] : plan.alternatives.filter(([it]) => it.command);
  for (const chosen of scripted.slice(0, MOST_SCRIPTS_TRIED)) {
    const notice = `The build "${name}" gave no config, so "${chosen[0].name}" is used. ${error.message}`;
    const alternatives = plan.alternatives.filter((it) => it !== chosen);
    const next = await work({ ...plan, chosen, alternatives, notices: [...plan.notices, notice] });
    if (next.error?.kind !== 'config') return next;
  }
  return plan.unfollowed || scripted.length > 0
    ? { ...first, error: needsScript(plan, error) }
    : first;
}

/** Rewrites a failure that may only mean that we do not know how the project is built. */
export function needsScript({ unfollowed, scripts = [] }: Plan, error: Failure): Failure {
  const hint = `Name the script that builds it, as in --script ${unfollowed?.script ?? 'NAME'}. The scripts are: ${scripts.join(', ')}.`;
  if (!unfollowed && error.kind === 'config') return { ...error, hint };
  const reason = unfollowed
    ? `The project is built by \`${unfollowed.command ?? ''}\`, which Loader Chain runs only when asked to.`
    : 'No config was found, and no script is known to run a bundler.';
  return {
    kind: 'config',
    code: 'needs-script',
    message: `${reason} Without a script: ${error.message}`,
    hint,
  };
}

/** The notice about the workspace packages that a project-wide job leaves out. */
export function describeLeftOut({ packagesLeftOut = [] }: Plan): string[] {
  return packagesLeftOut.length > 0
    ? [`These packages were left out: ${packagesLeftOut.join(', ')}.`]
    : [];
}

/**
 * The notice for a file that is shown in a build that is neither the default nor the user's choice.
 */
export function describeOtherScript(
  { chosen, consumers = [], preferred }: Plan,
  shown: Build,
): string[] {
  const isExpected =
    shown.id === preferred || [...chosen, ...consumers].some(({ name }) => name === shown.name);
  return isExpected
    ? []
    : [
        `No use of this file was found in the build "${chosen[0].name}", so "${shown.name}" is shown.`,
      ];
}

function mayHaveMode({ command, project }: Build, mode: string): boolean {
  return command !== undefined && (project.fallback?.flags.mode ?? mode) === mode;
}

function withMode([first, ...rest]: Group, mode: string): Group {
  const change = ({ project, ...build }: Build): Build => ({
    ...build,
    project: { ...project, overrides: { ...project.overrides, mode } },
  });
  return [change(first), ...rest.map(change)];
}

function notFollowed({ script = '', command = '' }: Build, { project }: Build): string {
  const instead = project.config === undefined ? "webpack's defaults are" : 'the config file is';
  return (
    `The script "${script}" was not followed, because it runs \`${command}\`, which may do anything. ` +
    `So ${instead} used, and the real build may differ. ` +
    `To follow it, add --script ${script} on the command line, or choose it as the panel's config.`
  );
}

/** The config to use when nothing says which build a request belongs to. */
export function defaultBuildConfig({ chosen, preferred, part }: Discovery | Plan): BuildConfig {
  return { build: chosen.find(({ id }) => id === preferred) ?? chosen[0], part };
}
