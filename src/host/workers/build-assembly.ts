import { emptyBuildResult, type BuildReport } from '../../model/build-report';
import type { Failure } from '../../model/failure';
import { plural } from '../../model/format';
import type { WorkerEvent } from '../../model/protocol';
import { splitResource } from '../../model/request';
import type { Interruption } from './exchange';
import type { ProjectFacts } from './project-facts';

/** Builds a report from a worker's events, and knows which loader to blame if they stop. */
export class BuildAssembly {
  private result = emptyBuildResult();
  private error?: Failure;
  private readonly open = new Map<number, { loader: string; resource: string }>();
  private readonly startedAt = Date.now();

  constructor(private readonly facts: ProjectFacts) {}

  /** Only loaders have a deadline: minifying a large bundle may rightly take minutes. */
  get isInLoader(): boolean {
    return this.open.size > 0;
  }

  apply(event: WorkerEvent): void {
    if (event.type === 'call') this.open.set(event.id, event);
    if (event.type === 'return') this.open.delete(event.id);
    if (event.type === 'built') this.result = event.result;
  }

  fail(failure: Failure): void {
    const isStall = failure.kind === 'timeout' && this.isInLoader;
    if (isStall) this.blame('timeout', 'went asynchronous and never answered');
    else this.error = this.facts.placed(failure);
  }

  interrupt(interruption: Interruption): void {
    const { kind, what } = interruption;
    if (this.isInLoader && kind !== 'cancelled') this.blame(kind, what);
    else this.error = this.facts.interruptedBy(interruption);
  }

  async finish(): Promise<BuildReport> {
    const { engine, knownSetup, notices } = this.facts;
    const { result } = this;
    const locateRule = await this.facts.ruleLocator();
    const count = result.errors.length;
    const withErrors: Failure = {
      kind: 'build',
      message: `The build failed with ${plural(count, 'error')}.`,
    };
    return {
      formatVersion: 1,
      engine,
      setup: knownSetup,
      ms: Date.now() - this.startedAt,
      error: this.error ?? (count > 0 ? withErrors : undefined),
      ...result,
      notices: [...notices, ...result.notices],
      unusedRules: result.unusedRules.map((rule) => ({ ...rule, location: locateRule(rule.path) })),
    };
  }

  private blame(kind: Failure['kind'], what: string): void {
    const { loader = '', resource = '' } = [...this.open.values()].at(-1) ?? {};
    const file = splitResource(resource).path;
    this.error = { kind, message: `${loader} ${what}, on ${file}.`, location: { file } };
  }
}
