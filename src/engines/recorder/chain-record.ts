import type { Failure, SourceLocation } from '../../model/failure';
import { baseName } from '../../model/format';
import { isFunction } from '../../model/guards';
import { hasRole } from '../../model/loaders';
import type { WorkerEvent } from '../../model/protocol';
import { inputOf, type NestedKind, type Step, type Trace } from '../../model/trace';
import { cleanMessage, framesOf, isContent, positionOf, stackOf, toContent } from './capture';
import { loaderName } from './loader-name';
import { watchDependencies, watchSideEffects } from './side-effects';
import { pitchForErrorsOnly } from './silent-pitch';
import { StepRecord } from './step-record';
import { placeOfLoadError } from './thrown-place';
import { untracked } from './untracked';
import {
  watchCalls,
  type Answer,
  type Call,
  type CallbackReader,
  type CallObserver,
  type RunnerContext,
  type RunnerLoader,
} from './watch-calls';

export interface StartedStep {
  chain: ChainRecord;
  record: StepRecord;
}

/** What the records of one inspection share. */
export interface RecordTree {
  readonly started: StartedStep[];
  readonly send: (event: WorkerEvent) => void;
  /** Something happened that a later job in this process could still feel. */
  spoiled: boolean;
  /** Timers are left that are known to be harmless, and are not worth waiting for. */
  leavesTimers: boolean;
  hasFailed: boolean;
  /** The loaders that the build runs in a thread run there as well, since some fail only there. */
  readonly triesThreads?: boolean;
  beforeCall?: (trace: Trace, call: Call, loaderFunction: unknown, context: RunnerContext) => void;
  /** True once the limit on nested requests is reached, which also adds a notice to the trace. */
  isFull(): boolean;
  nest(parent: ChainRecord, order: number, fields: Partial<Trace>): ChainRecord | undefined;
}

/** Writes the trace of one request. Each engine describes a chain to it, and it does the rest. */
export class ChainRecord {
  readonly steps: StepRecord[] = [];
  /** The runner's own objects, in the order of the trace's loaders. */
  runnerLoaders: RunnerLoader[] = [];
  /** It, or a request below it, refers to a file by a URL. */
  hasUrls = false;

  constructor(
    readonly recording: RecordTree,
    readonly id: number,
    /** Its `children` stay empty here: the parent process puts the tree together. */
    readonly trace: Trace,
    readonly parent?: ChainRecord,
  ) {}

  update(fields: Partial<Trace>): void {
    Object.assign(this.trace, fields);
    this.recording.send({ type: 'update', id: this.id, fields });
  }

  notice(text: string): void {
    if (!this.trace.notices.includes(text)) this.update({ notices: [...this.trace.notices, text] });
  }

  /** The first failure is the cause, so it stays. */
  fail(error: Failure): void {
    this.recording.hasFailed = true;
    if (!this.trace.error) this.update({ error });
  }

  /** `order` places it among its siblings, which may finish resolving in any order. */
  nest(via: NestedKind, rawRequest: string, order: number): ChainRecord | undefined {
    if (via === 'url') this.noteUrl();
    return this.recording.nest(this, order, { via, rawRequest, issuer: this.trace.resourcePath });
  }

  private noteUrl(): void {
    this.hasUrls = true;
    this.parent?.noteUrl();
  }

  /** Each module is shown once, which is also what ends a cycle. */
  noteRepeat(shown: ChainRecord): void {
    if (shown.parent === this) return;
    const name = baseName(shown.trace.resource || shown.trace.rawRequest);
    this.notice(`It also requests ${name}, which is shown elsewhere in this tree.`);
  }

  /** Records every loader call that is made with this context. `beforeStep` may add steps before it. */
  observe(
    context: RunnerContext,
    readCallback?: CallbackReader,
    beforeStep?: (call: Call) => void,
  ): void {
    let isFirst = true;
    watchCalls(context, {
      readCallback,
      started: (loaders) => {
        this.runnerLoaders = [...loaders];
      },
      loaded: (index, raw) => {
        this.update({
          loaders: this.trace.loaders.map((it, at) => (at === index ? { ...it, raw } : it)),
        });
      },
      substitute: (call, own) => {
        if (isThreadPitch(call)) {
          return this.recording.triesThreads ? pitchForErrorsOnly(own) : () => undefined;
        }
        this.recording.beforeCall?.(this.trace, call, own, context);
        return own;
      },
      called: (call) => {
        // Not earlier: plugins and the runner add members to the context until the first call.
        if (isFirst) watchSideEffects(context, () => this.steps.at(-1));
        isFirst = false;
        beforeStep?.(call);
        return this.startStep(call, context);
      },
    });
  }

  /**
   * The runner has finished: `error` is what it failed with, if it did.
   * `unloaded` is the loader that it could not load, or -1, from a runner that does not load them in order.
   */
  conclude(error?: unknown, unloaded?: number): void {
    const blamed =
      this.steps.find(({ step }) => step.errors.length > 0) ?? this.blame(error, unloaded);
    if (blamed) this.failAt(blamed);
    else if (error) this.fail({ kind: 'loader', message: cleanMessage(error) });
  }

  failAt({ step, thrown, placeInLoader }: StepRecord, kind: Failure['kind'] = 'loader'): void {
    const name = this.trace.loaders[step.loaderIndex]?.name ?? 'A loader';
    const position = positionOf(thrown, this.trace.resourcePath);
    // An error that names a line of the loader's input is about that input.
    const isAboutLoader = placeInLoader && position.line === undefined;
    this.fail({
      kind,
      message: `${name} failed: ${step.errors[0] ?? ''}`,
      location: isAboutLoader ? placeInLoader : this.inSource(position, step),
    });
  }

  /** A loader counts lines in its input, which may be one block of the file, or nothing like it. */
  private inSource(location: SourceLocation, step: Step): SourceLocation {
    const { trace } = this;
    const [source, input] = [trace.source, inputOf(trace, trace.steps.indexOf(step))].map((it) =>
      it && 'text' in it ? it.text : undefined,
    );
    if (location.file !== trace.resourcePath || location.line === undefined) return location;
    const offset = input === undefined ? -1 : (source?.indexOf(input) ?? -1);
    if (offset < 0) return { file: location.file };
    return {
      ...location,
      line: location.line + (source?.slice(0, offset).match(/\n/g)?.length ?? 0),
    };
  }

  /** Finds the loader behind an error that none threw: it gave no content, or could not be loaded. */
  private blame(error: unknown, unloaded?: number): StepRecord | undefined {
    if (!error) return undefined;
    const last = this.steps.at(-1);
    const fault = last?.step.fault;
    if (last && (fault?.kind === 'not-content' || fault?.kind === 'content-first')) {
      const received = fault.kind === 'not-content' ? fault.received : 'no content';
      last.abort(
        'error',
        `It gave ${received}, but the last loader must give a string or a Buffer.`,
      );
      return last;
    }

    const loaderIndex =
      unloaded ??
      this.runnerLoaders.findIndex(
        ({ normal, pitch }) => !isFunction(normal) && !isFunction(pitch),
      );
    const loader = this.runnerLoaders[loaderIndex];
    if (!loader || last?.step.skipped) return undefined;
    // Node remembers that an ES module failed to load.
    this.recording.spoiled = true;
    const record = this.addStep({ loader, loaderIndex, phase: 'normal' });
    record.placeInLoader = placeOfLoadError(stackOf(error) ?? '', loader.path);
    record.abort('error', `It could not be loaded. ${cleanMessage(error)}`, error);
    return record;
  }

  addStep(call: Omit<Call, 'args'>): StepRecord {
    const index = this.steps.length;
    const record: StepRecord = new StepRecord(call, this.trace.loaders.length, () => {
      this.recording.send({ type: 'step', id: this.id, index, step: record.step });
    });
    this.steps.push(record);
    this.trace.steps.push(record.step);
    this.recording.started.push({ chain: this, record });
    return record;
  }

  private startStep(call: Call, context: RunnerContext): CallObserver {
    const [input] = call.args;
    const isFirstInput = call.phase === 'normal' && !this.steps.some(({ step }) => step.output);
    if (isFirstInput && !this.trace.source && isContent(input)) {
      this.update({ source: toContent(input) });
    }

    const record = this.addStep({
      loader: call.loader,
      loaderIndex: call.loaderIndex,
      phase: call.phase,
    });
    if (isThreadPitch(call)) {
      const name = this.trace.loaders[call.loaderIndex]?.name ?? '';
      const note = `The loaders behind ${name} ran in-process, so that each can be shown.`;
      record.step.notes.push(note);
      this.notice(note);
    }
    if (call.phase === 'normal' && hasRole(this.trace.loaders[call.loaderIndex], 'caches-rest')) {
      record.step.notes.push('Its cache was not used, so that each loader behind it can be shown.');
    }
    const noteDependencies = watchDependencies(context);
    record.begin();
    return {
      awaited: (what) => {
        Object.assign(record.step, { async: true, awaiting: what });
        record.publish();
      },
      answered: (answer) => {
        const late = this.lateCallerOf(answer, record);
        if (late) return this.blameLateCallback(late, answer, record);
        const isFirst = record.running;
        record.answer(answer);
        if (isFirst) untracked(() => noteDependencies(record));
        record.publish();
      },
    };
  }

  /** `this.callback` belongs to the latest call, so a loader that forgot `this.async()` answers for another. */
  private lateCallerOf({ how }: Answer, record: StepRecord): StepRecord | undefined {
    const suspects = this.steps.filter((it) => it !== record && it.returnedNothing);
    if (how !== 'callback' || suspects.length === 0) return undefined;
    const caller = framesOf(new Error().stack)[0]?.file;
    return caller === record.call.loader.path
      ? undefined
      : suspects.find(({ call }) => call.loader.path === caller);
  }

  private blameLateCallback(late: StepRecord, answer: Answer, victim: StepRecord): void {
    late.answer(answer);
    late.abort('error', 'It called this.callback after it had returned, without this.async().');
    this.failAt(late);
    if (victim.running) victim.abort('error', 'Another loader had already called its callback.');
  }
}

/** By the loader's own path: in a whole build, the trace gets its loaders only with the first call. */
function isThreadPitch({ phase, loader }: Call): boolean {
  return phase === 'pitch' && hasRole({ name: loaderName(loader.path) }, 'runs-rest-in-thread');
}
