import path from 'node:path';
import type { SharedFinding } from '../../model/check-report';
import type { SourceLocation } from '../../model/failure';
import { fixesOf, type Edit, type Finding, type Trial } from '../../model/finding';
import type { Trace } from '../../model/trace';
import { readText } from '../../source/files';
import { importerOfFile } from '../../source/importer';
import { locationAt } from '../../source/request-position';
import { hasSymptom, MOST_FINDINGS_TRIED, tryFinding, tryFixes, type TrialOptions } from '../fix';
import type { ProjectJudge } from '../fix/project-judge';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import type { CheckCauses, Member } from './check-causes';
import type { ModuleChecks } from './check-modules';

export interface CheckOptions extends RunOptions {
  /** Which findings have their fixes tried. */
  tries?: 'each' | 'until-one-works';
  /** If several fixes pass, report them all. */
  offersChoice?: boolean;
}

/** One config of a check, with the worker that has built it. */
export interface CheckedConfig {
  dispatcher: Dispatcher;
  modules: ModuleChecks;
  /** The judge is made on first use, since most checks try no fix. */
  judge(): Promise<ProjectJudge>;
}

/** The searches for fixes within one check. Each cause is tried on the first module that has it. */
export class CheckTrials {
  private readonly waiting: { cause: SharedFinding; first: Member }[] = [];
  private searches = 0;
  private hasFix = false;

  constructor(private readonly options: CheckOptions) {}

  add(cause: SharedFinding, first: Member): void {
    if (!cause.trial) this.waiting.push({ cause, first });
  }

  /**
   * Looks for the cause of each error that no finding explains. If one is found, it becomes a
   * finding on every module that has that cause. Returns notices about the remaining errors.
   */
  async findCausesByExperiment(config: CheckedConfig, causes: CheckCauses): Promise<string[]> {
    const { dispatcher, modules } = config;
    // A chain that fails only when we run it alone has no cause in the project.
    const failed = causes.hasBuildFailed ? modules.unexplained : [];
    const open = new Set(failed.filter(({ trace }) => hasSymptom(trace)));
    const searched = new Set<string>();
    const notices: string[] = [];
    for (const failing of open) {
      // The edits to try depend on the chain, so a second file with the same chain would only
      // repeat them.
      const { loaders, error } = failing.trace;
      const chain = JSON.stringify([path.extname(failing.member.file), loaders, error?.kind]);
      if (!this.mayGoOn() || searched.has(chain)) continue;
      searched.add(chain);
      const inspected = await modules.inspectFully(failing.member);
      const { trace } = inspected;
      const tried =
        trace.findings.length > 0
          ? trace
          : await tryFixes(dispatcher, inspected, await this.optionsFor(config));
      if (tried !== trace) this.searches++;
      notices.push(...tried.notices.slice(trace.notices.length));
      causes.addForModule(tried, failing.member);
      open.delete(failing);
      const [fix] = tried.findings.flatMap(fixesOf);
      this.hasFix ||= fix !== undefined;
      const fixedFiles = new Set(
        fix?.otherFiles?.filter(({ effect }) => effect === 'mended').map(({ file }) => file),
      );
      const hasFoundCause = tried.findings.length > trace.findings.length;
      if (!hasFoundCause) continue;
      for (const other of open) {
        const isAlike = !fix && errorSummaryOf(other.trace) === errorSummaryOf(failing.trace);
        if (!fixedFiles.has(other.member.file) && !isAlike) continue;
        causes.addForModule(other.trace, other.member, tried.findings);
        open.delete(other);
      }
    }
    return notices;
  }

  /** Tries the fixes of each waiting cause, errors first. */
  async tryCauses(config: CheckedConfig): Promise<void> {
    const causes = this.waiting
      .splice(0)
      .sort((a, b) => a.cause.severity.localeCompare(b.cause.severity));
    for (const { cause, first } of causes) {
      await this.tryOn(cause, async () => {
        let inspected = await config.modules.inspectFully(first);
        // The import may be one that only a loader makes, as for a block of a component.
        if (inspected.trace.findings.length === 0 && first.issuer !== undefined) {
          inspected = await config.modules.inspectFully(importerOfFile(first.file));
        }
        const alike = inspected.trace.findings.filter(({ code }) => code === cause.code);
        const finding = alike.find(({ problem }) => problem === cause.problem) ?? alike[0];
        if (!finding) {
          return {
            outcome: 'not-tried',
            reason: 'the mistake does not show when the file is built alone',
          };
        }
        const options = {
          ...(await this.optionsFor(config)),
          isWidespread: cause.modules.length > 1,
        };
        const { trial, way, ...tried } = await tryFinding(
          config.dispatcher,
          inspected,
          finding,
          options,
        );
        if (way) cause.way = way;
        if (tried.message !== finding.message) {
          const { message, problem, fix, needsInstall, evidence, location } = tried;
          Object.assign(cause, { message, problem, fix, needsInstall, evidence, location });
        }
        return trial;
      });
    }
  }

  /** Drops the waiting causes of a build that hangs, since each trial would hang too. */
  skipWaiting(): void {
    this.waiting.length = 0;
  }

  /** Runs `search` and stores its trial on the cause, unless the check has run enough trials. */
  async tryOn(cause: Finding, search: () => Promise<Trial | undefined>): Promise<void> {
    if (!this.mayGoOn()) return;
    const trial = (cause.trial = await search());
    if (trial?.outcome === 'works') cause.location = placeToChange(cause, trial.edit);
    if (trial?.outcome !== 'not-tried') this.searches++;
    this.hasFix ||= trial?.outcome === 'works';
  }

  private async optionsFor(config: CheckedConfig): Promise<TrialOptions> {
    return { ...this.options, confirms: true, project: await config.judge() };
  }

  private mayGoOn(): boolean {
    const { tries, signal } = this.options;
    if (!tries || signal?.aborted) return false;
    return tries === 'each' ? this.searches < MOST_FINDINGS_TRIED : !this.hasFix;
  }
}

/** The first line of a failure, without the file's own path. */
function errorSummaryOf({ error, resourcePath }: Trace): string | undefined {
  return error?.message.split('\n')[0]?.replaceAll(resourcePath, '');
}

/**
 * The location to show for a finding that has a fix. Unless it already points to a line of an
 * edited file, it moves to the line that the fix changes.
 */
function placeToChange({ location }: Finding, { files }: Edit): SourceLocation | undefined {
  const [first] = files;
  const start = first?.replacements.at(-1)?.start;
  const isPlaced = location?.line !== undefined && files.some((it) => it.file === location.file);
  if (isPlaced || !first || start === undefined) return location;
  return locationAt(first.file, readText(first.file) ?? '', start);
}
