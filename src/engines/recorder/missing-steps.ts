import { listed } from '../../model/format';
import { isFunction } from '../../model/guards';
import type { NoStepReason } from '../../model/trace';
import type { ChainRecord } from './chain-record';

/**
 * Holds every engine to one rule: each loader of a chain has a step that worked on the content, or a
 * stated reason why not. A chain with a result and no such reason has run partly out of our sight.
 */
export function explainMissingSteps(record: ChainRecord): void {
  const loaders = record.trace.loaders.map((loader, index) => ({
    ...loader,
    noStep: whyNoStep(record, index, record.trace.result !== undefined),
  }));
  if (loaders.every(({ noStep }) => noStep === undefined)) return;
  record.update({ loaders });

  const namesWith = (reason: NoStepReason) =>
    loaders.filter(({ noStep }) => noStep === reason).map(({ name }) => name);
  for (const name of namesWith('source-test')) {
    record.notice(`${name} did not run, because its sourceTest did not match.`);
  }
  const unrecorded = namesWith('unrecorded');
  if (unrecorded.length > 0) {
    record.notice(
      `There is no step for ${listed(unrecorded)}: the bundler or a plugin ran the loaders where Loader Chain cannot record them. The result is the real one.`,
    );
  }
}

export function whyNoStep(
  { trace, runnerLoaders }: ChainRecord,
  index: number,
  hasResult: boolean,
): NoStepReason | undefined {
  const own = trace.steps.filter(({ loaderIndex }) => loaderIndex === index);
  const didItsWork = own.some((it) => it.phase === 'normal' || it.skipped || it.status !== 'ok');
  if (didItsWork) return undefined;
  if (trace.steps.some(({ skipped }) => skipped?.includes(index))) return 'pitch-answered';
  const loader = runnerLoaders[index];
  if (own.length > 0 && loader && !isFunction(loader.normal)) return 'pitch-only';
  if (!hasResult) return 'not-reached';
  return isFunction(loader?.sourceTest) ? 'source-test' : 'unrecorded';
}
