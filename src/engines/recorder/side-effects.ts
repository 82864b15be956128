import fs from 'node:fs';
import { performance } from 'node:perf_hooks';
import { format } from 'node:util';
import { asRecord, isFunction } from '../../model/guards';
import { LIMITS } from '../../model/limits';
import { cleanMessage, isContent } from './capture';
import type { StepRecord } from './step-record';
import { intercept, watchNestedWaits, type RunnerContext } from './watch-calls';

const uncacheable = new WeakSet<RunnerContext>();

/** Rspack's `cacheable` cannot be watched, but leaves its mark. */
function isCacheable(context: RunnerContext): boolean {
  const native = '__internal__context' in context ? asRecord(context.__internal__context) : {};
  return !uncacheable.has(context) && native.cacheable !== false;
}

/** Notes on the latest step all that a loader does besides answering. */
export function watchSideEffects(
  context: RunnerContext,
  latest: () => StepRecord | undefined,
): void {
  const onCall = (method: string, note: (record: StepRecord, args: unknown[]) => unknown) => {
    intercept(context, method, (args, proceed) => {
      const record = latest();
      if (record) note(record, args);
      return proceed(...args);
    });
  };
  onCall('emitWarning', (record, [warning]) => record.add('warnings', cleanMessage(warning)));
  onCall('emitError', (record, [error]) => {
    record.thrown ??= error;
    record.add('errors', cleanMessage(error));
  });
  onCall('emitFile', ({ step }, [name, content]) => {
    const size = isContent(content) ? Buffer.byteLength(content) : 0;
    if (step.emitted.length < LIMITS.stepEntries) step.emitted.push({ name: String(name), size });
  });
  for (const method of ['addContextDependency', 'addBuildDependency']) {
    onCall(method, ({ step }, [path]) => step.dependencies.push(String(path)));
  }
  onCall('cacheable', (_, [flag]) => flag === false && uncacheable.add(context));
  intercept(context, 'getLogger', (args, proceed) => {
    const logger = proceed(...args);
    for (const level of ['error', 'warn', 'info', 'log']) {
      intercept(asRecord(logger), level, (parts, write) => {
        latest()?.log(format(...parts));
        return write(...parts);
      });
    }
    return logger;
  });

  let waits = 0;
  let waitingSince = 0;
  watchNestedWaits(context, () => {
    const step = latest()?.step;
    if (waits++ === 0) waitingSince = performance.now();
    return () => {
      if (--waits > 0 || !step) return;
      step.nestedMs = (step.nestedMs ?? 0) + performance.now() - waitingSince;
    };
  });
}

/** Returns a function that tells a step what it has declared since now, and what it has read. */
export function watchDependencies(context: RunnerContext): (record: StepRecord) => void {
  const { getDependencies, resourcePath } = context;
  const current = () =>
    isFunction(getDependencies) ? (getDependencies() as unknown[]).map(String) : [];
  const knownBefore = current().length;
  return ({ step, reads }) => {
    // The resolver registers each folder that it walks through, which the loader did not ask for.
    const files = current()
      .slice(knownBefore)
      .filter((path) => !isFolder(path));
    step.dependencies = [...new Set([...step.dependencies, ...files])];
    step.settings = reads.settingsFor(String(resourcePath));
    if (isCacheable(context)) step.undeclared = reads.undeclared(context, step);
  };
}

function isFolder(path: string): boolean {
  try {
    return fs.statSync(path).isDirectory();
  } catch {
    return false;
  }
}
