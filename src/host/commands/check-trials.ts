import type { SourceLocation } from '../../model/failure';
import type { Edit, Finding, Trial } from '../../model/finding';
import { readText } from '../../source/files';
import { locationAt } from '../../source/request-position';
import { hasSymptom, MOST_FINDINGS_TRIED, tryFinding, tryFixes, type Inspected } from '../fix';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';

export interface CheckOptions extends RunOptions {
  /** Which findings have their fixes tried. */
  tries?: 'each' | 'until-one-works';
}

/** The searches for fixes within one check. Each cause is tried on the first module that has it. */
export class CheckTrials {
  private readonly waiting: { cause: Finding; inspected: Inspected }[] = [];
  private searches = 0;
  private hasFix = false;

  constructor(private readonly options: CheckOptions) {}

  add(cause: Finding, inspected: Inspected): void {
    if (!cause.trial) this.waiting.push({ cause, inspected });
  }

  /** An error that no finding explains gets one here, if an edit cures it. */
  async withCauseByExperiment(dispatcher: Dispatcher, inspected: Inspected): Promise<Inspected> {
    const { trace } = inspected;
    if (trace.findings.length > 0 || !hasSymptom(trace) || !this.mayGoOn()) return inspected;
    const tried = await tryFixes(dispatcher, inspected, this.options);
    if (tried !== trace) this.searches++;
    this.hasFix ||= tried.findings.length > 0;
    return { ...inspected, trace: tried };
  }

  /** Errors go first. `dispatcher` is the one that has checked their config. */
  async tryCauses(dispatcher: Dispatcher): Promise<void> {
    const causes = this.waiting
      .splice(0)
      .sort((a, b) => a.cause.severity.localeCompare(b.cause.severity));
    for (const { cause, inspected } of causes) {
      await this.tryCure(cause, () => tryFinding(dispatcher, inspected, cause, this.options));
    }
  }

  /** Gives a cause its trial, if the check may make another. */
  async tryCure(cause: Finding, search: () => Promise<Trial>): Promise<void> {
    if (!this.mayGoOn()) return;
    cause.trial = await search();
    if (cause.trial.outcome === 'works') cause.location = placeToChange(cause, cause.trial.edit);
    if (cause.trial.outcome !== 'not-tried') this.searches++;
    this.hasFix ||= cause.trial.outcome === 'works';
  }

  private mayGoOn(): boolean {
    const { tries, signal } = this.options;
    if (!tries || signal?.aborted) return false;
    return tries === 'each' ? this.searches < MOST_FINDINGS_TRIED : !this.hasFix;
  }
}

/** A finding that knew only the import which fails moves to the line that its fix changes. */
function placeToChange({ location }: Finding, { files }: Edit): SourceLocation | undefined {
  const [first] = files;
  const start = first?.replacements.at(-1)?.start;
  const isPlaced = location?.line !== undefined && files.some((it) => it.file === location.file);
  if (isPlaced || !first || start === undefined) return location;
  return locationAt(first.file, readText(first.file) ?? '', start);
}
