import path from 'node:path';
import type { SourceLocation } from '../../model/failure';
import { firstFix, type Edit, type Finding, type Trial } from '../../model/finding';
import { readText } from '../../source/files';
import { locationAt } from '../../source/request-position';
import { hasSymptom, MOST_FINDINGS_TRIED, tryFinding, tryFixes } from '../fix';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import type { CheckCauses, Member } from './check-causes';
import type { ModuleChecks } from './check-modules';

export interface CheckOptions extends RunOptions {
  /** Which findings have their fixes tried. */
  tries?: 'each' | 'until-one-works';
}

/** The searches for fixes within one check. Each cause is tried on the first module that has it. */
export class CheckTrials {
  private readonly waiting: { cause: Finding; first: Member }[] = [];
  private searches = 0;
  private hasFix = false;

  constructor(private readonly options: CheckOptions) {}

  add(cause: Finding, first: Member): void {
    if (!cause.trial) this.waiting.push({ cause, first });
  }

  /** An error that no finding explains gets one here, if an edit cures it. So does each other that it cures. */
  async findCausesByExperiment(
    dispatcher: Dispatcher,
    modules: ModuleChecks,
    causes: CheckCauses,
  ): Promise<void> {
    const open = new Set(modules.unexplained.filter(({ trace }) => hasSymptom(trace)));
    const searched = new Set<string>();
    for (const failing of open) {
      // The edits that are tried follow from the chain, so a second file with it would get the same.
      const chain = JSON.stringify([path.extname(failing.member.file), failing.trace.loaders]);
      if (!this.mayGoOn() || searched.has(chain)) continue;
      searched.add(chain);
      const inspected = await modules.inspectFully(failing.member);
      const tried =
        inspected.trace.findings.length > 0
          ? inspected.trace
          : await tryFixes(dispatcher, inspected, this.options);
      if (tried !== inspected.trace) this.searches++;
      causes.addForModule(tried, failing.member);
      open.delete(failing);
      const edit = firstFix(tried.findings);
      if (!edit) continue;
      this.hasFix = true;
      const { resultsOf } = await import('../../source/edits');
      await dispatcher.aside(resultsOf(edit, dispatcher.overlays), async (edited) => {
        for (const other of open) {
          if ((await modules.inspectIn(edited, other.member)).error) continue;
          causes.addForModule(other.trace, other.member, tried.findings);
          open.delete(other);
        }
      });
    }
  }

  /** Errors go first. `dispatcher` is the one that has checked their config. */
  async tryCauses(dispatcher: Dispatcher, modules: ModuleChecks): Promise<void> {
    const causes = this.waiting
      .splice(0)
      .sort((a, b) => a.cause.severity.localeCompare(b.cause.severity));
    for (const { cause, first } of causes) {
      await this.tryCure(cause, async () => {
        const inspected = await modules.inspectFully(first);
        const alike = inspected.trace.findings.filter(({ code }) => code === cause.code);
        const finding = alike.find(({ problem }) => problem === cause.problem) ?? alike[0];
        return finding
          ? tryFinding(dispatcher, inspected, finding, this.options)
          : { outcome: 'not-tried', reason: 'only the whole build shows the mistake' };
      });
    }
  }

  /** The causes that are waiting are of a build that hangs, and so would each trial. */
  skipWaiting(): void {
    this.waiting.length = 0;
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
