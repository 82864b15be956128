// Shared by the task runners, such as Turborepo, Nx and Lerna, which run a script in many packages
// of a workspace.
import { parse } from 'jsonc-parser';
import { asRecord } from '../../../model/guards';
import { readText } from '../../../source/files';
import { dependsOn, type Manifest } from '../../../source/manifest';
import type { ShellWord } from '../command';
import { packageName } from '../workspaces';

/** A script to run in one package. The package may not have that script. */
export interface Task {
  manifest: Manifest;
  script: string;
  args: ShellWord[];
}

/** The tasks that a runner's command runs. */
export interface RunnerTasks {
  tasks: Task[];
  /** False if the real command may run other tasks, or give them other arguments. */
  isUnderstood: boolean;
  /** The runner passes the variables of an `.env` file to the tasks. */
  readsEnvFile?: boolean;
}

export const NOT_UNDERSTOOD: RunnerTasks = { tasks: [], isUnderstood: false };

export function tasksFor(members: Manifest[], scripts: string[], args: ShellWord[]): Task[] {
  return scripts.flatMap((script) => members.map((manifest) => ({ manifest, script, args })));
}

/**
 * Puts before each task the tasks that it depends on. Turborepo and Nx write them alike: `lint` is
 * a task of the same package, `^build` is a task of each dependency, and `shop#build` is a task of
 * the package `shop`.
 */
export function withPrerequisites(
  tasks: Task[],
  packages: Manifest[],
  namesFor: (task: Task) => string[],
): Task[] {
  const keyOf = ({ manifest, script }: Task) => `${manifest.path} ${script}`;
  const asked = new Map(tasks.map((it) => [keyOf(it), it]));
  const entered = new Set<string>();
  const tasksNamed = (name: string, { manifest }: Task) => {
    const [script = '', owner] = name.replace(/^\^/, '').split('#').reverse();
    const isOwner = (it: Manifest) =>
      name.startsWith('^') ? dependsOn(manifest, packageName(it)) : packageName(it) === owner;
    const isOwn = owner === undefined && !name.startsWith('^');
    return tasksFor(isOwn ? [manifest] : packages.filter(isOwner), [script], []);
  };
  const visit = (task: Task): Task[] => {
    if (entered.has(keyOf(task))) return [];
    entered.add(keyOf(task));
    const before = namesFor(task).flatMap((name) => tasksNamed(name, task));
    return [...before.flatMap(visit), asked.get(keyOf(task)) ?? task];
  };
  return tasks.flatMap(visit);
}

/** A runner's settings may have comments. Empty if there is no such file. */
export function readSettings(file: string): Record<string, unknown> {
  return asRecord(parse(readText(file) ?? ''));
}
