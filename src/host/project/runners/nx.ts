import path from 'node:path';
import { asList, asRecord } from '../../../model/guards';
import { isFile } from '../../../source/files';
import type { ShellWord } from '../command';
import { selectMembers } from '../member-filters';
import { folderOf, foldersBelow, workspaceAround } from '../workspaces';
import { readArguments, type FlagTable } from './arguments';
import { NOT_UNDERSTOOD, readSettings, tasksFor, withPrerequisites } from './tasks';
import type { RunnerTasks, Task } from './tasks';

/**
 * Nx passes any other flag on to the scripts. `--prod` and `-c` select options that we do not read.
 */
const FLAGS: FlagTable = {
  switches: `all batch exclude-task-dependencies no-agents no-cloud no-tui nx-bail nx-ignore-cycles
    skip-nx-cache|disable-nx-cache skip-remote-cache|disable-remote-cache skip-sync tui uncommitted
    untracked verbose`,
  values: 'base head max-parallel output-style runner',
  optional: 'parallel',
  lists: 'exclude files projects|project|p targets|target|t',
};
/** A target with only these fields still just runs the package's script. */
const HARMLESS_FIELD = /^(dependsOn|inputs|outputs|cache|metadata|parallelism|continuous)$/;

export function nxRun(words: ShellWord[], folder: string): RunnerTasks {
  const args = readArguments(words, FLAGS);
  const listOf = (flag: string) => args.valuesOf(flag).flatMap((it) => it.split(','));
  const [verb = '', ...operands] = args.operands.map(({ value }) => value);
  const isMany = verb === 'run-many' || verb === 'affected';
  let [scripts, projects] = [listOf('targets'), listOf('projects')];
  if (!isMany) {
    // `nx run shop:build`, or `nx build shop`.
    const named = operands.shift() ?? projects[0];
    const [project, script] = verb === 'run' ? (named?.split(/:(.*)/) ?? []) : [named, verb];
    if (!project || !script) return NOT_UNDERSTOOD;
    [scripts, projects] = [[script], [project]];
  }
  const filters = [...projects, ...listOf('exclude').map((it) => `!${it}`)];
  const { members, isSure } = selectMembers(folder, filters, 'nx');
  const asked = tasksFor(members, scripts, args.passed);
  const run = throughNx(asked, folder, args.has('exclude-task-dependencies'));
  const isAllRead = isSure && args.unknown.length + operands.length === 0;
  const hasHidden = isMany && projects.length === 0 && hasOtherProjects(folder);
  return { ...run, isUnderstood: run.isUnderstood && isAllRead && !hasHidden };
}

/**
 * Adds the tasks that these depend on. A target with an executor or options does more than run its
 * script, so it is marked as not understood.
 */
export function throughNx(asked: Task[], folder: string, isAlone: boolean): RunnerTasks {
  const { root, members } = workspaceAround(folder);
  const defaults = asRecord(readSettings(path.join(root, 'nx.json')).targetDefaults);
  const targetOf = ({ manifest, script }: Task) => {
    const project = readSettings(path.join(folderOf(manifest), 'project.json'));
    return {
      ...asRecord(defaults[script]),
      ...asRecord(asRecord(asRecord(manifest.fields.nx).targets)[script]),
      ...asRecord(asRecord(project.targets)[script]),
    };
  };
  const prerequisitesOf = (task: Task) => asList(targetOf(task).dependsOn);
  const isName = (it: unknown): it is string => typeof it === 'string' && !it.includes('*');
  const tasks = isAlone
    ? asked
    : withPrerequisites(asked, members, (it) => prerequisitesOf(it).filter(isName));
  const isPlain = (task: Task) =>
    Object.keys(targetOf(task)).every((it) => HARMLESS_FIELD.test(it)) &&
    prerequisitesOf(task).every(isName);
  const readsEnvFile = tasks.some(({ manifest, script }) =>
    ['.env', '.env.local', '.local.env', `.env.${script}`, `.${script}.env`].some((name) =>
      [root, folderOf(manifest)].some((it) => isFile(path.join(it, name))),
    ),
  );
  return { tasks, isUnderstood: tasks.every(isPlain), readsEnvFile };
}

/**
 * Whether a folder outside the workspace's packages is an Nx project, by having a `project.json`.
 */
function hasOtherProjects(folder: string): boolean {
  const { root, members } = workspaceAround(folder);
  const known = new Set(members.map(folderOf));
  return foldersBelow(root).some((it) => !known.has(it) && isFile(path.join(it, 'project.json')));
}
