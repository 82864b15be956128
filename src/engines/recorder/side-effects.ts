import fs from 'node:fs';
import { performance } from 'node:perf_hooks';
import { format } from 'node:util';
import { asRecord, isFunction } from '../../model/guards';
import { LIMITS } from '../../model/limits';
import { cleanMessage, isContent } from './capture';
import type { StepRecord } from './step-record';
import { intercept, watchNestedWaits, type RunnerContext } from './watch-calls';

const uncacheable = new WeakSet<RunnerContext>();

/** Rspack's `this.cacheable` cannot be wrapped, so its flag is read from the native context. */
function isCacheable(context: RunnerContext): boolean {
  const native = '__internal__context' in context ? asRecord(context.__internal__context) : {};
  return !uncacheable.has(context) && native.cacheable !== false;
}

/** Records on the latest step what a loader does besides answering: warnings, files, logs, waits. */
export function watchSideEffects(
  context: RunnerContext,
  latestStep: () => StepRecord | undefined,
): void {
  const onCall = (method: string, note: (record: StepRecord, args: unknown[]) => unknown) => {
    intercept(context, method, (args, proceed) => {
      const record = latestStep();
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
  onCall('cacheable', (_, [flag]) => {
    if (flag === false) uncacheable.add(context);
  });
  intercept(context, 'getLogger', (args, proceed) => {
    const logger = proceed(...args);
    for (const level of ['error', 'warn', 'info', 'log']) {
      intercept(asRecord(logger), level, (parts, write) => {
        latestStep()?.log(format(...parts));
        return write(...parts);
      });
    }
    return logger;
  });

  let openWaits = 0;
  let waitingSince = 0;
  watchNestedWaits(context, () => {
    const step = latestStep()?.step;
    if (openWaits === 0) waitingSince = performance.now();
    openWaits++;
    return () => {
      openWaits--;
      if (openWaits > 0 || !step) return;
      step.nestedMs = (step.nestedMs ?? 0) + performance.now() - waitingSince;
    };
  });
}

/** Call as a step begins. Call the result at its end, to record what it declared and read. */
export function watchDependencies(context: RunnerContext): (record: StepRecord) => void {
  const { getDependencies, resourcePath } = context;
  const listDependencies = () =>
    isFunction(getDependencies) ? (getDependencies() as unknown[]).map(String) : [];
  const countBefore = listDependencies().length;
  return ({ step, reads }) => {
    // The resolver registers each folder that it walks through, which the loader did not ask for.
    const files = listDependencies()
      .slice(countBefore)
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
