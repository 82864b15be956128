import type { FileRead } from '../../model/build-report';
import { installedPackageOf, isInstalled } from '../../model/format';
import { asList, asRecord } from '../../model/guards';
import type { WorkerEvent } from '../../model/protocol';
import { splitResource } from '../../model/request';
import { emptyTrace, type Trace } from '../../model/trace';
import type { LoaderObserver } from '../explorer';
import { callers, framesOf } from './capture';
import { ChainRecord, type RecordTree, type StartedStep } from './chain-record';
import { loaderName } from './loader-name';
import { StepRecord } from './step-record';
import type { CallbackReader, RunnerContext } from './watch-calls';

const TRACES_PER_MESSAGE = 50;
const READS_FOR_OTHERS =
  /^(webpack|@rspack\/core|enhanced-resolve|loader-runner|tapable|neo-async|graceful-fs|fs-extra)$/;

/**
 * Records the loaders of a whole build, as one sketch for each module: a trace without rules or
 * nested requests. The parent looks for trouble in each, and inspects those modules in full.
 */
export class Sketches implements RecordTree, LoaderObserver {
  readonly started: StartedStep[] = [];
  spoiled = false;
  leavesTimers = false;
  hasFailed = false;
  private readonly records = new Map<number, ChainRecord>();
  private readonly openCallIds = new Map<string, number>();
  private readonly declaredReads: FileRead[] = [];
  private readonly otherReads = new Map<string, FileRead>();
  private finished: Trace[] = [];
  private nextId = 0;

  constructor(
    private readonly sendToParent: (event: WorkerEvent) => void,
    private readonly sendsTraces: boolean,
  ) {}

  /** Names the code that is reading a file now, unless that is the bundler. */
  noteRead(file: string): void {
    if (isInstalled(file) || this.otherReads.has(file)) return;
    const readers = framesOf(callers()).map((it) => installedPackageOf(it.file)?.name ?? it.file);
    const reader = readers.find((it) => !READS_FOR_OTHERS.test(it));
    if (reader !== undefined) this.otherReads.set(file, { file, reader });
  }

  get reads(): FileRead[] {
    return [...this.declaredReads, ...this.otherReads.values()];
  }

  /** The latest call, if it is still open. This is exact until the loader's function returns. */
  get current(): StepRecord | undefined {
    const last = this.started.at(-1)?.record;
    return last?.running ? last : undefined;
  }

  /** A sketch takes no nested requests: in a whole build, each is a module of its own. */
  isFull = () => true;
  nest = () => undefined;

  observe(context: RunnerContext, readCallback?: CallbackReader): void {
    const record = new ChainRecord(this, this.nextId, emptyTrace(''));
    this.nextId++;
    this.records.set(record.id, record);
    record.observe(context, readCallback, () => {
      if (record.trace.resource !== '') return;
      const { resource = '', sourceMap } = context;
      record.update({
        resource,
        resourcePath: splitResource(resource).path,
        sourceMaps: Boolean(sourceMap),
        loaders: asList(context.loaders)
          .map(asRecord)
          .map(({ path, raw }) => ({
            name: loaderName(String(path)),
            path: String(path),
            origin: 'config',
            raw: Boolean(raw),
          })),
      });
    });
  }

  /** Turns step events into `call` and `return`, so that the parent can blame a call that hangs. */
  readonly send = (event: WorkerEvent): void => {
    if (event.type !== 'step') return;
    const { id, index, step } = event;
    const trace = this.records.get(id)?.trace;
    const key = `${id} ${index}`;
    const callId = this.openCallIds.get(key);
    if (step.status === 'running' && callId === undefined && trace) {
      const loader = trace.loaders[step.loaderIndex]?.name ?? '';
      this.openCallIds.set(key, this.nextId);
      // Only the latest step is kept, or a large build would hold every output in memory.
      this.started.splice(0, this.started.length - 1);
      this.sendToParent({ type: 'call', id: this.nextId, loader, resource: trace.resource });
      this.nextId++;
    } else if (step.status !== 'running' && callId !== undefined) {
      this.openCallIds.delete(key);
      this.sendToParent({ type: 'return', id: callId });
      if (step.loaderIndex === 0 && step.output) this.finish(id);
      if (this.finished.length >= TRACES_PER_MESSAGE) this.flush();
    }
  };

  end(): void {
    for (const id of this.records.keys()) this.finish(id);
    this.flush();
  }

  private finish(id: number): void {
    const trace = this.records.get(id)?.trace;
    this.records.delete(id);
    if (!trace?.steps.length) return;
    const module = trace.resourcePath;
    for (const { dependencies, loaderIndex } of trace.steps) {
      const reader = trace.loaders[loaderIndex]?.name ?? '';
      const others = dependencies.filter((it) => it !== module);
      this.declaredReads.push(...others.map((file) => ({ file, reader, module })));
    }
    if (!this.sendsTraces) return;
    // Findings ask only whether a step gave a map, so its content is dropped.
    for (const step of trace.steps) {
      step.sourceMap &&= { version: 3, sources: [], mappings: step.sourceMap.mappings.slice(0, 1) };
    }
    this.finished.push(trace);
  }

  private flush(): void {
    this.sendToParent({ type: 'sketches', traces: this.finished });
    this.finished = [];
  }
}
