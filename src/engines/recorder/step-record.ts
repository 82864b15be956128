import { performance } from 'node:perf_hooks';
import type { SourceLocation } from '../../model/failure';
import { LIMITS } from '../../model/limits';
import { runningStep, type Fault, type Step } from '../../model/trace';
import {
  cleanMessage,
  describeValue,
  framesOf,
  isContent,
  stackOf,
  toContent,
  toSourceMap,
} from './capture';
import { StepReads } from './reads';
import { placeOfThrow } from './thrown-place';
import { refusedValuesIn } from './refused-settings';
import { unknownOptionsIn } from './unknown-options';
import type { Answer, Call } from './watch-calls';

type Answers = Extract<Fault, { kind: 'called-back-twice' }>['answers'];

/** One call of one loader, from its start to its answer, and whatever it does after that. */
export class StepRecord {
  readonly step: Step;
  /** What the loader failed with. It may carry a position in the file. */
  thrown: unknown;
  /** Where in the loader's own code it failed. */
  placeInLoader?: SourceLocation;
  readonly reads: StepReads;
  returnedNothing = false;
  private startedAt = performance.now();
  private readonly answers: Answers = [];
  private loggedLength = 0;

  constructor(
    readonly call: Omit<Call, 'args'>,
    private readonly loaderCount: number,
    readonly publish: () => void,
  ) {
    this.step = runningStep(call.loaderIndex, call.phase);
    this.reads = new StepReads(call.loader.path);
  }

  get running(): boolean {
    return this.step.status === 'running';
  }

  /** Publishing comes first, so that the parent knows whom to blame if the call never returns. */
  begin(): void {
    this.publish();
    this.startedAt = performance.now();
  }

  /** Records the first answer as the step's result, and any later one as the loader's mistake. */
  answer(answer: Answer): void {
    if (answer.refused && this.answers.length === 0) {
      this.answers.push({ summary: 'returned a promise' });
    }
    if (this.running && !answer.refused) this.recordResult(answer);
    else if (answer.how === 'callback' && this.answers.length > 0) {
      if (this.answers.length < LIMITS.stepEntries) this.answers.push(summarizeAnswer(answer));
      this.step.fault = { kind: 'called-back-twice', answers: this.answers };
    } else if (answer.failed && !this.step.fault) {
      this.add(
        'warnings',
        `It threw after it had returned its result: ${cleanMessage(answer.error)}`,
      );
    }
  }

  /** Ends the call for a reason that the runner never saw, such as a timeout or a crash. */
  abort(status: Step['status'], message: string, thrown?: unknown): void {
    if (this.running) this.stopClock();
    this.step.status = status;
    this.step.stack ??= stackOf(thrown);
    if (thrown !== undefined) {
      this.placeInLoader ??= placeOfThrow(stackOf(thrown), this.call.loader.path);
    }
    this.add('errors', message);
    this.publish();
  }

  /** Puts the real cause before the error that the loader happened to run into. */
  explainFailure(cause: string): void {
    this.step.errors.unshift(cause);
    this.publish();
  }

  add(list: 'warnings' | 'errors', message: string): void {
    if (this.step[list].length < LIMITS.stepEntries) this.step[list].push(message);
  }

  log(text: string): void {
    if (this.loggedLength >= LIMITS.log) return;
    const kept = text.slice(0, LIMITS.log - this.loggedLength);
    this.loggedLength += kept.length + 1;
    this.step.logs.push(kept.replace(/\n$/, ''));
    if (this.loggedLength >= LIMITS.log) this.step.logs.push('… and more, which was not kept.');
  }

  private stopClock(): void {
    this.step.ms = Math.round((performance.now() - this.startedAt) * 100) / 100;
  }

  private recordResult(answer: Answer): void {
    const { step } = this;
    this.stopClock();
    const summary = summarizeAnswer(answer);
    if (!step.fault) this.answers.push(summary);
    this.returnedNothing = answer.how === 'return' && answer.values[0] === undefined;
    step.async = answer.async;
    step.awaiting = undefined;
    step.status = answer.failed ? 'error' : 'ok';

    const [content, map] = answer.values;
    if (answer.contentFirst && !isContent(answer.error)) {
      step.notes.push(
        'It gave this.callback the content first. Real webpack would treat that as an error.',
      );
    } else if (answer.contentFirst) {
      step.fault = { kind: 'content-first', site: summary.site };
    }

    if (answer.failed) {
      this.thrown = answer.error;
      step.stack = stackOf(answer.error);
      this.placeInLoader = placeOfThrow(step.stack, this.call.loader.path);
      step.unknownOptions = unknownOptionsIn(answer.error, this.call.loader.options);
      step.refusedValues = refusedValuesIn(answer.error);
      step.errors.unshift(cleanMessage(answer.error));
    } else if (step.phase === 'normal' || answer.values.some((value) => value !== undefined)) {
      if (isContent(content)) step.output = toContent(content);
      else step.fault ??= { kind: 'not-content', received: describeValue(content) };
      step.sourceMap = toSourceMap(map);
      if (step.phase === 'pitch') {
        step.skipped = [...Array(this.loaderCount).keys()].slice(step.loaderIndex + 1);
      }
    }
  }
}

function summarizeAnswer({ how, failed, error, values }: Answer): Answers[number] {
  if (how !== 'callback') {
    return { summary: failed ? 'threw' : `returned ${describeValue(values[0])}` };
  }
  return {
    summary: failed ? `the error "${cleanMessage(error).slice(0, 200)}"` : describeValue(values[0]),
    site: framesOf(new Error().stack)[0],
  };
}
