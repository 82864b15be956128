import path from 'node:path';
import { asRecord } from '../../../model/guards';
import type { ShellWord } from '../command';
import { selectMembers } from '../member-filters';
import { dependentsOf, withDependencies, workspaceAround } from '../workspaces';
import { readArguments, type FlagTable } from './arguments';
import { throughNx } from './nx';
import { NOT_UNDERSTOOD, readSettings, tasksFor, type RunnerTasks } from './tasks';

const FLAGS: FlagTable = {
  switches: `bail exclude-dependents include-dependencies|include-filtered-dependencies
    include-dependents|include-filtered-dependents include-merged-tags no-prefix no-private
    no-progress no-sort no-bail parallel prefix profile reject-cycles skip-nx-cache sort stream verbose`,
  values: 'concurrency ignore loglevel max-buffer npm-client profile-location scope',
  optional: 'since',
};

/** Nothing for a command that runs no script, such as `lerna publish`. */
export function lernaRun(words: ShellWord[], folder: string): RunnerTasks | undefined {
  const args = readArguments(words, FLAGS);
  const [verb, scripts, ...others] = args.operands.map(({ value }) => value);
  if (verb !== 'run' || scripts === undefined) {
    const mayRun = words.some(({ value }) => value === 'run' || value === 'exec');
    return mayRun ? NOT_UNDERSTOOD : undefined;
  }
  const { root, members: all } = workspaceAround(folder);
  const settings = readSettings(path.join(root, 'lerna.json'));
  const defaults = { ...settings, ...asRecord(asRecord(settings.command).run) };
  const listOf = (name: string) =>
    args.has(name) ? args.valuesOf(name) : [defaults[name] ?? []].flat().map(String);
  const filters = [...listOf('scope'), ...listOf('ignore').map((it) => `!${it}`)];
  const picked = selectMembers(folder, filters, 'lerna');
  let members = picked.members.filter((it) => !(args.has('no-private') && it.fields.private));
  if (args.has('include-dependents')) {
    members = members.flatMap((it) => [it, ...dependentsOf(it, all)]);
  }
  if (args.has('include-dependencies')) members = withDependencies(members, all);

  // Lerna hands its tasks to Nx.
  const run = throughNx(tasksFor(members, scripts.split(','), args.passed), folder, false);
  const isAllRead = picked.isSure && args.unknown.length + others.length === 0;
  return { ...run, isUnderstood: run.isUnderstood && isAllRead };
}
