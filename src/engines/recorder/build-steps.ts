import type { FileRead } from '../../model/build-report';
import { installedPackageOf, isInstalled } from '../../model/format';
import { asList, asRecord } from '../../model/guards';
import type { WorkerEvent } from '../../model/protocol';
import { splitResource } from '../../model/request';
import { emptyTrace } from '../../model/trace';
import { callers, framesOf } from './capture';
import { ChainRecord, type RecordTree, type StartedStep } from './chain-record';
import { loaderName } from './loader-name';
import type { StepRecord } from './step-record';
import type { CallbackReader, RunnerContext } from './watch-calls';

const READS_FOR_OTHERS =
  /^(webpack|@rspack\/core|enhanced-resolve|loader-runner|tapable|neo-async|graceful-fs|fs-extra)$/;

const MOST_SUSPECTS = 5;

/** Records the loader calls of a whole build, module by module, and which files they read. */
export class BuildSteps implements RecordTree {
  readonly started: StartedStep[] = [];
  readonly triesThreads = true;
  spoiled = false;
  leavesTimers = false;
  hasFailed = false;
  /** Those of the modules that are being built, by their keys and by their ids. */
  private readonly byKey = new Map<string, ChainRecord>();
  private readonly byId = new Map<number, ChainRecord>();
  private readonly openCallIds = new Map<string, number>();
  private readonly declaredReads: FileRead[] = [];
  private readonly otherReads = new Map<string, FileRead>();
  private readonly files = new Map<number, string>();
  private nextId = 0;
  /** The last file on which a loader has broken the loader API, which may yet end the process. */
  faultyFile?: string;
  private failedFile?: string;
  /** By loader: the last file that it was called for. */
  private readonly latestFiles = new Map<string, string>();

  constructor(private readonly sendToParent: (event: WorkerEvent) => void) {}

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

  /** For an error that nothing caught, whose stack need not show a loader. */
  get suspects(): string[] {
    const all = [this.faultyFile, this.failedFile, ...[...this.latestFiles.values()].reverse()];
    return [...new Set(all.filter((it) => it !== undefined))].slice(0, MOST_SUSPECTS);
  }

  /** The latest call, if it is still open. This is exact until the loader's function returns. */
  get current(): StepRecord | undefined {
    const last = this.started.at(-1)?.record;
    return last?.running ? last : undefined;
  }

  /** In a whole build, each nested request is a module of its own. */
  isFull = () => true;
  nest = () => undefined;

  /** Without a key, nobody will ask for the steps, so only what they read is kept. */
  observe(context: RunnerContext, readCallback?: CallbackReader, key?: string): void {
    const record = this.recordOf(key);
    record.observe(context, readCallback, ({ phase, loaderIndex, args: [content, map] }) => {
      if (record.trace.resource === '') describeContext(record, context);
      if (phase === 'normal') this.onArrival?.(record, loaderIndex, content, map);
    });
  }

  /** For an engine with loaders of its own, whose output shows only as the next loader's input. */
  onArrival?: (record: ChainRecord, loaderIndex: number, content: unknown, map: unknown) => void;

  /** Hands over a built module's steps. If it is built again, it starts with none. */
  take(key: string): ChainRecord {
    const record = this.byKey.get(key) ?? new ChainRecord(this, -1, emptyTrace(''));
    this.byKey.delete(key);
    this.byId.delete(record.id);
    return record;
  }

  /** Turns step events into `call` and `return`, so that the parent can blame a call that hangs. */
  readonly send = (event: WorkerEvent): void => {
    if (event.type !== 'step') return;
    const { id, index, step } = event;
    const trace = this.byId.get(id)?.trace;
    if (trace) this.files.set(id, trace.resourcePath);
    if (step.fault) this.faultyFile = this.files.get(id);
    if (step.errors.length > 0) this.failedFile = this.files.get(id);
    const call = `${id} ${index}`;
    const callId = this.openCallIds.get(call);
    const loader = trace?.loaders[step.loaderIndex]?.name ?? '';
    if (step.status === 'running' && callId === undefined && trace) {
      this.openCallIds.set(call, this.nextId);
      this.latestFiles.set(loader, trace.resourcePath);
      // Only the latest step is kept, or a large build would hold every output in memory.
      this.started.splice(0, this.started.length - 1);
      this.sendToParent({ type: 'call', id: this.nextId++, loader, resource: trace.resource });
    } else if (step.status !== 'running' && callId !== undefined) {
      this.openCallIds.delete(call);
      this.sendToParent({ type: 'return', id: callId });
      const module = trace?.resourcePath;
      const others = step.dependencies.filter((it) => it !== module);
      this.declaredReads.push(...others.map((file) => ({ file, reader: loader, module })));
      if (step.loaderIndex === 0 && step.output) this.byId.delete(id);
    }
  };

  private recordOf(key: string | undefined): ChainRecord {
    const known = key === undefined ? undefined : this.byKey.get(key);
    const record = known ?? new ChainRecord(this, this.nextId++, emptyTrace(''));
    if (key !== undefined) this.byKey.set(key, record);
    this.byId.set(record.id, record);
    return record;
  }
}

function describeContext(record: ChainRecord, { resource = '', loaders }: RunnerContext): void {
  record.update({
    resource,
    resourcePath: splitResource(resource).path,
    loaders: asList(loaders)
      .map((it) => String(asRecord(it).path))
      .map((path) => ({ name: loaderName(path), path, origin: 'config' })),
  });
}
