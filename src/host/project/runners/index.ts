import type { ShellWord } from '../command';
import { lernaRun } from './lerna';
import { nxRun } from './nx';
import { NOT_UNDERSTOOD, type RunnerTasks } from './tasks';
import { turboRun } from './turbo';

/** What a task runner's command runs. Nothing for any other program. */
export function runOf(program: string, args: ShellWord[], folder: string): RunnerTasks | undefined {
  if (program === 'turbo') return turboRun(args, folder);
  if (program === 'nx') return nxRun(args, folder);
  if (program === 'lerna') return lernaRun(args, folder);
  return /^(rush|lage|wireit|wsrun|moon)$/.test(program) ? NOT_UNDERSTOOD : undefined;
}
