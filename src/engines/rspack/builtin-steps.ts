import path from 'node:path';
import { isBuiltin, requestForFile } from '../../model/request';
import { inputOf } from '../../model/trace';
import type { LoaderItem } from '../chain';
import { isContent, toContent, toSourceMap } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import type { StepRecord } from '../recorder/step-record';
import type { Driver } from './driver';
import { requestFor } from './loaders';
import { causeIn, positionIn } from './messages';

const NATIVE =
  "It runs in Rspack's native code, so it cannot be debugged, and its time is not measured.";
const REPLAYED = 'Rspack hands its output straight to the next builtin, so it was run again alone.';
const UNKNOWN = 'Rspack hands its output straight to the next builtin, so that cannot be shown.';

/** The steps of `builtin:` loaders, of which JavaScript sees only what comes out of the last in a row. */
export class BuiltinSteps {
  /** The steps whose output went straight to the next builtin. */
  private readonly unseen: StepRecord[] = [];

  constructor(
    private readonly record: ChainRecord,
    private readonly items: LoaderItem[],
    private readonly driver: Driver,
  ) {}

  /** The content has come as far as this loader, or as far as the parser for -1. */
  arrivedAt(loaderIndex: number, content: unknown, map?: unknown): void {
    const row = this.nextRow().filter((index) => index > loaderIndex);
    for (const index of row) {
      const step = this.add(index);
      if (index !== row.at(-1) || !isContent(content)) this.unseen.push(step);
      else Object.assign(step.step, { output: toContent(content), sourceMap: toSourceMap(map) });
      step.publish();
    }
  }

  /** Fills in the outputs that were not seen. To be called between passes. */
  async complete(): Promise<void> {
    for (const step of this.unseen.splice(0)) {
      const { output } = await this.replay(step);
      step.step.notes.push(output === undefined ? UNKNOWN : REPLAYED);
      if (output !== undefined) step.step.output = toContent(output);
      step.publish();
    }
  }

  /** The chain has failed outside JavaScript. Finds the builtin that did it, if one did. */
  async blame(): Promise<void> {
    const { record } = this;
    for (const index of this.nextRow()) {
      const step = this.add(index);
      const { output, error } = await this.replay(step);
      if (error !== undefined) {
        const cause = causeIn(error);
        step.thrown = positionIn(cause);
        step.abort('error', cause);
        return record.failAt(step);
      }
      if (output !== undefined) step.step.output = toContent(output);
      step.publish();
    }
  }

  /** The builtins that are the next to run, in that order. */
  private nextRow(): number[] {
    const last = this.record.trace.steps.findLast((it) => it.phase === 'normal' || it.skipped);
    const row: number[] = [];
    let index = (last?.loaderIndex ?? this.items.length) - 1;
    while (isBuiltin(this.items[index]?.loader ?? '')) row.push(index--);
    return row;
  }

  private add(loaderIndex: number): StepRecord {
    const loader = { path: this.items[loaderIndex]?.loader ?? '' };
    const step = this.record.addStep({ loader, loaderIndex, phase: 'normal' });
    Object.assign(step.step, { status: 'ok', notes: [NATIVE] });
    return step;
  }

  /** Runs one builtin on the input that it had, in a module that is not parsed. */
  private async replay({ step }: StepRecord) {
    const { trace } = this.record;
    const input = inputOf(trace, trace.steps.indexOf(step));
    const item = this.items[step.loaderIndex];
    if (!item || !input || !('text' in input) || input.fullSize !== undefined) return {};
    const request = requestFor(
      [item, this.driver.excerpt(input.text)],
      trace.resource,
      `${requestForFile(trace.resourcePath)}.webpack[asset/source]`,
    );
    let output: string | Buffer | undefined;
    const { errors, root } = await this.driver.request(
      { request, context: path.dirname(trace.resourcePath) },
      {
        shouldResolve: ({ isRoot }) => isRoot === true,
        treatmentOf: () => 'build',
        built: (_, module) => (output = module.originalSource?.()?.source()),
      },
    );
    const error = errors.find(({ module }) => module && module === root?.identifier)?.message;
    return { output, error };
  }
}
