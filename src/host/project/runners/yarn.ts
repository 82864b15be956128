// `yarn workspaces run` of Yarn 1, and `yarn workspaces foreach` of the later ones.
import { readManifest } from '../../../source/manifest';
import { isInside } from '../../../source/paths';
import { isUnknown, type ShellWord } from '../command';
import { selectMembers } from '../member-filters';
import { scriptsOf } from '../npm';
import { folderOf, withDependencies, workspaceAround } from '../workspaces';
import { readArguments, type FlagTable } from './arguments';
import { NOT_UNDERSTOOD, tasksFor, type RunnerTasks } from './tasks';

const FOREACH_FLAGS: FlagTable = {
  switches: `all|A interlaced|i no-private parallel|p recursive|R since topological|t topological-dev
    verbose|v worktree|W`,
  values: 'exclude from include jobs|j',
  endsAtOperand: true,
};

/** `words` are those after `workspaces`. Nothing for a command that runs no script, such as `focus`. */
export function yarnRun(words: ShellWord[], folder: string): RunnerTasks | undefined {
  const [verb, ...rest] = words;
  if (verb?.value === 'foreach') return foreach(rest, folder);
  if (/^(focus|info|list)$/.test(verb?.value ?? '')) return undefined;
  const [script, ...args] = rest;
  if (verb?.value !== 'run' || !script || isUnknown(script.value)) return NOT_UNDERSTOOD;
  // Yarn 1 hands on only what follows a `--`, if there is one.
  const passed = args.slice(args.findIndex(({ value }) => value === '--') + 1);
  const { members } = selectMembers(folder, [], 'yarn');
  // In a package without the script, Yarn runs a program of that name, or fails.
  const isUnderstood = members.every((it) => script.value in scriptsOf(it));
  return { tasks: tasksFor(members, [script.value], passed), isUnderstood };
}

function foreach(words: ShellWord[], folder: string): RunnerTasks {
  const args = readArguments(words, FOREACH_FLAGS);
  const [verb, script, ...passed] = args.operands;
  if (verb?.value !== 'run' || !script || isUnknown(script.value)) return NOT_UNDERSTOOD;

  const from = args.valuesOf('from');
  const filters = [...args.valuesOf('include'), ...args.valuesOf('exclude').map((it) => `!${it}`)];
  const starts = selectMembers(folder, from, 'berry');
  const allowed = selectMembers(folder, filters, 'berry');
  const all = selectMembers(folder, [], 'berry').members;
  const own = readManifest(folder);
  let reached = all.filter((it) => args.has('all', 'since') || isInside(folder, folderOf(it)));
  if (from.length > 0) reached = starts.members;
  else if (args.has('recursive') && !args.has('all', 'since')) reached = own ? [own] : [];
  if (args.has('recursive')) reached = withDependencies(reached, workspaceAround(folder).members);

  const members = allowed.members.filter(
    ({ path, fields }) =>
      reached.some((it) => it.path === path) && !(args.has('no-private') && fields.private),
  );
  return {
    tasks: tasksFor(members, [script.value], passed),
    isUnderstood: args.unknown.length === 0 && starts.isSure && allowed.isSure,
  };
}
