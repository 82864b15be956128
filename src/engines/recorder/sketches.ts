import { asList, asRecord } from '../../model/guards';
import type { WorkerEvent } from '../../model/protocol';
import { splitResource } from '../../model/request';
import { emptyTrace, type Trace } from '../../model/trace';
import type { LoaderObserver } from '../explorer';
import { ChainRecord, type RecordTree, type StartedStep } from './chain-record';
import { loaderName } from './loader-name';
import { StepRecord } from './step-record';
import type { CallbackReader, RunnerContext } from './watch-calls';

const BATCH = 50;

/**
 * Records the loaders of a whole build, with no account of rules or nested requests. The parent
 * reads each sketch for signs of trouble, and has the modules that show any inspected in full.
 */
export class Sketches implements RecordTree, LoaderObserver {
  readonly started: StartedStep[] = [];
  spoiled = false;
  leavesTimers = false;
  hasFailed = false;
  private readonly records = new Map<number, ChainRecord>();
  private readonly open = new Map<string, number>();
  private finished: Trace[] = [];
  private count = 0;

  constructor(private readonly tell: (event: WorkerEvent) => void) {}

  /** The call that began last, which is exact for whatever a loader does before it returns. */
  get current(): StepRecord | undefined {
    const last = this.started.at(-1)?.record;
    return last?.running ? last : undefined;
  }

  isFull = () => true;
  nest = () => undefined;

  observe(context: RunnerContext, readCallback?: CallbackReader): void {
    const record = new ChainRecord(this, this.count++, emptyTrace(''));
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

  /** The parent is told which calls are open, so that it can blame one that never ends. */
  readonly send = (event: WorkerEvent): void => {
    if (event.type !== 'step') return;
    const { id, index, step } = event;
    const trace = this.records.get(id)?.trace;
    const key = `${id} ${index}`;
    const call = this.open.get(key);
    if (step.status === 'running' && call === undefined && trace) {
      const loader = trace.loaders[step.loaderIndex]?.name ?? '';
      this.open.set(key, this.count);
      this.started.splice(0, this.started.length - 1);
      this.tell({ type: 'call', id: this.count++, loader, resource: trace.resource });
    } else if (step.status !== 'running' && call !== undefined) {
      this.open.delete(key);
      this.tell({ type: 'return', id: call });
      if (step.loaderIndex === 0 && step.output) this.finish(id);
      if (this.finished.length >= BATCH) this.flush();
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
    // That there is a map is all that a sketch needs of it.
    for (const step of trace.steps) {
      step.sourceMap &&= { version: 3, sources: [], mappings: step.sourceMap.mappings.slice(0, 1) };
    }
    this.finished.push(trace);
  }

  private flush(): void {
    this.tell({ type: 'sketches', traces: this.finished });
    this.finished = [];
  }
}
