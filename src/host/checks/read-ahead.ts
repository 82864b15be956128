import { isInstalled } from '../../model/format';
import type { BuildRecord, StoredModule } from '../workers/build-record';
import type { ProjectDisk } from './disk';
import { declaredExportsOf } from './facts/linkage';
import { CHECKS } from './index';
import { lackedUsesOf } from './syntax/build-syntax';

/**
 * Runs a build that fills `record`, and parses each script meanwhile, when this process would only
 * wait. That just fills the caches that the checks read, so no result depends on how far it gets.
 */
export async function whileReadingAhead<Result>(
  record: BuildRecord,
  disk: ProjectDisk,
  build: () => Promise<Result>,
): Promise<Result> {
  const waiting: StoredModule[] = [];
  let nextTurn: NodeJS.Immediate | undefined;
  // One module in each turn of the event loop, so that the worker's messages are not held up.
  const takeTurn = () => {
    const module = waiting.pop();
    nextTurn = module && setImmediate(takeTurn);
    try {
      if (module) readAhead(module, record, disk);
    } catch {
      // The check that needs this result will meet the same error, and report it.
    }
  };
  record.onModule = (module) => {
    waiting.push(module);
    nextTurn ??= setImmediate(takeTurn);
  };
  try {
    return await build();
  } finally {
    record.onModule = undefined;
    clearImmediate(nextTurn);
  }
}

function readAhead(module: StoredModule, record: BuildRecord, disk: ProjectDisk): void {
  const { file, moduleType } = module;
  if (!moduleType.startsWith('javascript') || !/\.[cm]?[jt]sx?$/.test(file)) return;
  // A `target` may be only a framework's default, and then the syntax is not checked.
  if (record.browsers?.namedBy !== 'target') lackedUsesOf(module, record);
  if (isInstalled(file)) return;
  const trace = record.stepsOf(module);
  disk.asksIn(file);
  declaredExportsOf(trace, disk);
  for (const check of CHECKS) check.prepare?.(trace, disk);
}
