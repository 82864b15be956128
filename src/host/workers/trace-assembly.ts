import type { Failure } from '../../model/failure';
import type { InspectJob, Overlays } from '../../model/job';
import type { EvaluatedConfig, ResolveSettings, WorkerEvent } from '../../model/protocol';
import type { ListedRule } from '../../model/rules-report';
import type { SearchResult } from '../../model/search';
import {
  allTraces,
  emptyTrace,
  runningStep,
  type RuleVerdict,
  type Step,
  type Trace,
} from '../../model/trace';
import { locateRequest } from '../../source/request-position';
import type { Interruption } from './exchange';
import { gatherLoaderFiles } from './loader-files';
import type { ProjectFacts } from './project-facts';
import type { Refusal } from './refusal';
import type { RuleOrigin } from './rule-origins';

const STATUS = { timeout: 'timeout', crash: 'crashed', cancelled: 'cancelled' } as const;

/**
 * A trace as its worker made it, before any check has run, with the context that the checks need.
 */
export interface TraceRun {
  trace: Trace;
  root: string;
  overlays?: Overlays;
  resolve?: ResolveSettings;
  refusal?: Refusal;
}

/**
 * Assembles a trace from a worker's events, so that the finished steps survive if the worker dies.
 */
export class TraceAssembly {
  found?: SearchResult;
  rules: ListedRule[] = [];
  evaluated?: EvaluatedConfig[];
  /** The job failed, and plugins have since written files that it may have needed. */
  isWorthRepeating = false;
  private readonly root: Trace;
  private readonly traces = new Map<number, Trace>();
  private readonly orders = new Map<Trace, number>();
  /** The loader calls that are still running, in the order that they began. */
  private readonly open = new Map<string, { trace: Trace; index: number; since: number }>();
  private lastTouched: Trace;
  private leftTimer?: { trace: Trace; step: Step };

  constructor(
    private readonly job: InspectJob,
    readonly facts: ProjectFacts,
  ) {
    this.root = this.lastTouched = {
      ...emptyTrace(job.request, facts.engine),
      issuer: job.issuer,
    };
    this.traces.set(0, this.root);
  }

  get trace(): Trace {
    const { engine, knownSetup: setup, fallbackNotices, details } = this.facts;
    const notices = [...fallbackNotices, ...this.facts.notices, ...this.root.notices];
    return { ...this.root, engine, setup, notices, details };
  }

  get failure(): Failure | undefined {
    return this.root.error;
  }

  apply(event: WorkerEvent): void {
    if (event.type === 'found') this.found = event.result;
    if (event.type === 'rules') this.rules = event.rules;
    if (event.type === 'evaluated') this.evaluated = event.configs;
    if (event.type === 'try-again') this.isWorthRepeating = true;
    if (event.type === 'nest') {
      const child = { ...emptyTrace('', this.facts.engine), ...event.fields };
      this.traces.set(event.id, child);
      this.orders.set(child, event.order);
      const siblings = this.traces.get(event.parent)?.children;
      siblings?.push(child);
      siblings?.sort((a, b) => (this.orders.get(a) ?? 0) - (this.orders.get(b) ?? 0));
    }
    if (event.type === 'timer') {
      const trace = this.traces.get(event.id);
      const step = trace?.steps[event.index];
      this.leftTimer = event.active && trace && step ? { trace, step } : undefined;
    }
    if (event.type !== 'update' && event.type !== 'step') return;
    // Any later event means that something other than the timer is now running.
    this.leftTimer = undefined;
    const trace = this.traces.get(event.id);
    if (!trace) return;
    this.lastTouched = trace;
    if (event.type === 'update') {
      Object.assign(trace, event.fields);
      return;
    }

    trace.steps[event.index] = event.step;
    const key = `${event.id} ${event.index}`;
    if (event.step.status !== 'running') this.open.delete(key);
    else if (!this.open.has(key)) {
      this.open.set(key, { trace, index: event.index, since: Date.now() });
    }
  }

  fail(failure: Failure): void {
    this.root.error ??= this.facts.placed(failure);
  }

  /** Blames the loader call that began last, since any other running call is waiting for it. */
  interrupt(interruption: Interruption, tail: string): void {
    const { kind, what } = interruption;
    const open = [...this.open.values()].flatMap(({ trace, index, since }) => {
      const step = trace.steps[index];
      return step
        ? [{ trace, step: Object.assign(step, { ms: Date.now() - since, status: STATUS[kind] }) }]
        : [];
    });
    const { leftTimer } = this;
    const loading = leftTimer ? undefined : this.loadingStep();
    const blamed = leftTimer ?? loading ?? open.at(-1);
    if (!blamed || kind === 'cancelled') {
      this.root.error ??= this.facts.interruptedBy(interruption, tail);
      return;
    }

    const { trace, step } = blamed;
    const when = leftTimer
      ? ', in a timer that it had left running'
      : loading && ' while it was being loaded';
    const whatHappened = what + (when ?? '');
    if (loading) trace.steps.push(step);
    step.status = STATUS[kind];
    step.errors.push(`It ${whatHappened}.`);
    if (kind === 'timeout' && step.awaiting) step.fault = { kind: 'never-called-back' };
    trace.error = {
      kind,
      message: `${trace.loaders[step.loaderIndex]?.name ?? 'A loader'} ${whatHappened}.`,
      hint: kind === 'timeout' ? 'If it is only slow, raise the timeout.' : undefined,
    };
  }

  async finish(): Promise<TraceRun> {
    const origins = await this.facts.ruleOrigins;
    const { trace: root } = this;
    if (this.job.use?.kind === 'plugin') {
      root.evidence = { ...root.evidence, isLoadedByPlugin: true };
    }
    for (const trace of allTraces(root)) {
      for (const rule of trace.rules) placeRule(rule, origins.get(rule.path));
    }
    gatherLoaderFiles(root);
    const { issuer, request } = this.job;
    if (issuer !== undefined) root.location = locateRequest(issuer, request);
    const [ownFault] = allTraces(root).flatMap(({ error, resourcePath }) =>
      error?.kind === 'loader' || error?.kind === 'plugin'
        ? (this.facts.causedByUs(error.message, resourcePath) ?? [])
        : [],
    );
    const { project, opened } = this.facts;
    const trace = ownFault ? { ...root, error: ownFault } : root;
    const { overlays } = this.job;
    const refusal = await this.facts.refusalBeside(root.error);
    return { trace, root: project.root, overlays, resolve: opened?.resolve, refusal };
  }

  /**
   * A step for the loader that was being loaded, if any. Loaders are loaded in order before any
   * runs, and each reports `raw` once it is loaded.
   */
  private loadingStep(): { trace: Trace; step: Step } | undefined {
    const trace = this.lastTouched;
    const index = trace.loaders.findIndex(({ raw }) => raw === undefined);
    const isIdle = trace.steps.every(
      (step) => step.phase === 'pitch' && step.status === 'ok' && !step.skipped,
    );
    if (index < 0 || !isIdle || trace.error) return undefined;
    return { trace, step: runningStep(index, 'normal') };
  }
}

/**
 * Adds a rule's location and author. A framework has dozens of rules, so those of its rules that
 * did not match are hidden at first.
 */
export function placeRule(rule: RuleVerdict, { location, addedBy }: RuleOrigin = {}): void {
  rule.location ??= location;
  if (addedBy === undefined) return;
  Object.assign(rule, { author: 'plugin', label: `added by ${addedBy}`, nearMiss: undefined });
  if (rule.outcome !== 'matched') rule.folded = true;
}
