import path from 'node:path';
import { asList, asRecord } from '../../../model/guards';
import { readManifest, type Manifest } from '../../../source/manifest';
import type { ShellWord } from '../command';
import { selectMembers } from '../member-filters';
import { folderOf, packageName, workspaceAround } from '../workspaces';
import { readArguments, type FlagTable } from './arguments';
import { readSettings, tasksFor, withPrerequisites, type RunnerTasks, type Task } from './tasks';

const FLAGS: FlagTable = {
  switches: `affected color continue daemon dangerously-disable-package-manager-check json no-cache
    no-color no-daemon no-update-notifier only parallel preflight single-package skip-infer v`,
  values: `api cache cache-dir cache-workers concurrency cwd filter|F|scope global-deps log-order
    log-prefix login output-logs remote-cache-timeout team token ui verbosity`,
  optional: `anon-profile env-mode force framework-inference log-file profile remote-cache-read-only
    remote-only summarize`,
};
/** What Turborepo calls the package at the root. */
const ROOT = '//';

export function turboRun(words: ShellWord[], start: string): RunnerTasks {
  const args = readArguments(words, FLAGS);
  const folder = path.resolve(start, ...args.valuesOf('cwd'));
  const { root, members } = workspaceAround(folder);
  const rootManifest = readManifest(root);
  const atRoot = rootManifest ? [rootManifest] : [];
  const filters = args.valuesOf('filter');
  // When run inside a package, Turborepo runs only that package's tasks.
  const own = filters.length === 0 && folder !== root ? ['.'] : filters;
  const picked =
    members.length > 0 ? selectMembers(folder, own, 'pnpm') : { members: atRoot, isSure: true };

  const rootTasks = definitionsIn(root);
  const ownerOf = (it: Manifest) => (folderOf(it) === root ? ROOT : packageName(it));
  const names = args.operands.map(({ value }) => value);
  const asked = names.slice(Number(names[0] === 'run')).flatMap((name) => {
    const [script = '', owner] = name.split('#').reverse();
    const isAlsoRoots = own.length === 0 && members.length > 0 && `${ROOT}#${script}` in rootTasks;
    const owners =
      owner === undefined
        ? [...(isAlsoRoots ? atRoot : []), ...picked.members]
        : [...atRoot, ...members].filter((it) => ownerOf(it) === owner);
    return tasksFor(owners, [script], args.passed);
  });

  const prerequisitesOf = ({ manifest, script }: Task) => {
    const shared = rootTasks[`${ownerOf(manifest)}#${script}`] ?? rootTasks[script];
    const inherited = asList(asRecord(shared).dependsOn);
    const { dependsOn = inherited } = asRecord(definitionsIn(folderOf(manifest))[script]);
    return asList(dependsOn)
      .flatMap((it) => (it === '$TURBO_EXTENDS$' ? inherited : [it]))
      .map((it) => String(it).replace(ROOT, rootManifest ? packageName(rootManifest) : ROOT));
  };
  const isAlone = args.has('only', 'parallel');
  const tasks = isAlone
    ? asked
    : withPrerequisites(asked, [...atRoot, ...members], prerequisitesOf);
  return {
    // The arguments go to every task with a requested name, even if it runs only as a prerequisite.
    tasks: tasks.map((it) => (names.includes(it.script) ? { ...it, args: args.passed } : it)),
    isUnderstood: picked.isSure && args.unknown.length === 0,
  };
}

function definitionsIn(folder: string): Record<string, unknown> {
  const [json, jsonc] = ['turbo.json', 'turbo.jsonc'].map((it) =>
    readSettings(path.join(folder, it)),
  );
  return asRecord(json?.tasks ?? json?.pipeline ?? jsonc?.tasks);
}
