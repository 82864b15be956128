import { LIMITS } from '../../model/limits';
import type { WorkerEvent } from '../../model/protocol';
import { emptyTrace, type EngineInfo, type Trace } from '../../model/trace';
import { cleanMessage, framesOf, stackOf } from './capture';
import { ChainRecord, type RecordTree, type StartedStep } from './chain-record';
import type { TimerOwner } from './timers';

const NEVER_ANSWERED =
  'It is asynchronous and never called back, and nothing that could still do so is running.';

/** One inspection: its tree of records, and which loader is at work in it. */
export class Recording implements RecordTree {
  readonly root: ChainRecord;
  readonly started: StartedStep[] = [];
  spoiled = false;
  leavesTimers = false;
  hasFailed = false;
  /** Its job is over, and its ids now mean those of the next. */
  ended = false;
  beforeCall?: RecordTree['beforeCall'];
  private readonly nested: ChainRecord[] = [];

  constructor(
    readonly send: (event: WorkerEvent) => void,
    request: string,
    private readonly engine: EngineInfo,
  ) {
    this.root = new ChainRecord(this, 0, emptyTrace(request, engine));
  }

  /** Of the calls that are still open, the one that began last: the others wait for it. */
  get current(): StartedStep | undefined {
    return this.started.findLast(({ record }) => record.running);
  }

  get timerOwner(): TimerOwner | undefined {
    const { chain, record } = this.current ?? {};
    if (!chain || !record) return undefined;
    const announce = (active: boolean) =>
      this.send({ type: 'timer', id: chain.id, index: chain.steps.indexOf(record), active });
    return () => {
      if (record.running || this.ended) return undefined;
      announce(true);
      return () => announce(false);
    };
  }

  isFull(): boolean {
    if (this.nested.length < LIMITS.nestedRequests) return false;
    this.root.notice(`Only the first ${LIMITS.nestedRequests} nested requests are shown.`);
    return true;
  }

  nest(parent: ChainRecord, order: number, fields: Partial<Trace>): ChainRecord | undefined {
    if (this.isFull()) return undefined;
    const id = this.nested.length + 1;
    this.send({ type: 'nest', id, parent: parent.id, order, fields });
    const trace = { ...emptyTrace(fields.rawRequest ?? '', this.engine), ...fields };
    const record = new ChainRecord(this, id, trace, parent);
    this.nested.push(record);
    return record;
  }

  /** The record of each request, the outermost first. */
  get records(): ChainRecord[] {
    return [this.root, ...this.nested];
  }

  /** Called when the process has nothing left to do in mid-job. True if a loader takes the blame. */
  stalled(): boolean {
    const { current } = this;
    if (!current) return false;
    current.record.step.fault = { kind: 'never-called-back' };
    current.record.abort('timeout', NEVER_ANSWERED);
    current.chain.failAt(current.record, 'timeout');
    this.abandonOpenSteps();
    return true;
  }

  /** Called for an uncaught error, which would have ended a real build. True if a loader takes the blame. */
  uncaught(error: unknown): boolean {
    const blamed = this.inStackOf(error) ?? this.current ?? this.started.at(-1);
    if (!blamed) return false;
    const { chain, record } = blamed;
    const when = record.running ? 'outside its call' : 'after it had returned its result';
    record.abort('error', `It threw ${when}: ${cleanMessage(error)}`, error);
    chain.failAt(record, 'crash');
    this.abandonOpenSteps();
    return true;
  }

  private inStackOf(error: unknown): StartedStep | undefined {
    const files = framesOf(stackOf(error)).map(({ file }) => file);
    return this.started.findLast(({ record }) => files.includes(record.call.loader.path));
  }

  private abandonOpenSteps(): void {
    for (const { record } of this.started) {
      if (record.running) record.abort('error', 'It was still waiting when another loader failed.');
    }
  }
}
