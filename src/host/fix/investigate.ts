// Everything that is tried for one symptom: following the import chain, the known edits, reverting
// recent changes, and removing settings.
import type { Finding, ImportLink, Trial } from '../../model/finding';
import { baseName, describeLocation, isInstalled, listed } from '../../model/format';
import { traceAt } from '../../model/pipeline';
import type { Suggestion } from '../../model/suggestion';
import { allTraces, type Trace } from '../../model/trace';
import { checkOf, toFinding } from '../checks';
import { firstLine, hasNotStarted, type FindingDraft } from '../checks/check';
import type { Dispatcher } from '../workers/dispatcher';
import { FileTrial, type FileTrialOptions } from './file-trial';
import { adviceForSetting } from './setting-advice';
import type { BreakingChanges } from './history/as-cause';
import type { Inspected } from './inspected';
import type { ProjectJudge } from './project-judge';
import type { Suspect } from './suspects';
import { innermostFailure, SettingSearch } from './take-away';
import { importChainTo } from './import-chain';

export interface Investigation {
  /**
   * The finding, with what was learnt. An error that had no finding gets one if its cause was
   * found.
   */
  finding?: Finding;
  /** If there is no finding: the edits that were tried without success. */
  trial?: Trial;
  way?: ImportLink[];
}

export async function investigate(
  dispatcher: Dispatcher,
  project: ProjectJudge,
  inspected: Inspected,
  finding: Finding | undefined,
  options: FileTrialOptions,
): Promise<Investigation> {
  const { trace: root, job } = inspected;
  const about = (finding && traceAt(root, finding.tracePath)) ?? root;
  const failing = innermostFailure(about);
  const trials = new FileTrial(dispatcher, project, inspected, finding, options);
  const settings = new SettingSearch(dispatcher, project.buildConfig, root, job.overlays, options);
  const way = failing && (await findImportChain(failing, project));
  const maySettingBeCause = finding ? checkOf(finding)?.mayComeOfSetting : true;

  const explain = async (
    draft: FindingDraft,
    suggestions: Suggestion[],
    whyNoEdit: string,
  ): Promise<Investigation> => {
    const found = toFinding(draft, finding?.code ?? 'config-mistake', about, root);
    const trial = (await trials.run(suggestions)) ?? { outcome: 'not-tried', reason: whyNoEdit };
    const { tracePath = [], stepIndex, loaderIndex, rule, severity = 'error' } = finding ?? {};
    return { finding: { ...found, tracePath, stepIndex, loaderIndex, rule, severity, way, trial } };
  };

  const blame = (suspect: Suspect, dropsFile: boolean): Promise<Investigation> => {
    const errorMessage = failing?.error?.message ?? '';
    const { fix, suggestions } = adviceForSetting(suspect, errorMessage, root, dropsFile);
    const { at: location } = suspect.locate();
    const setting =
      suspect.label + (location ? `, at ${describeLocation(location, undefined)}` : '');
    const symptom = finding?.problem ?? describeFailure(root, errorMessage);
    const draft = {
      problem: `${symptom} ${dropsFile ? 'It is in the build only because of' : 'The error disappears without'} ${setting}.`,
      fix,
      location,
      evidence: [...(finding?.evidence ?? []), `It was tried without ${suspect.label}`],
    };
    return explain(draft, suggestions, 'the right value for that setting cannot be guessed');
  };

  const blameChanges = ({ places, suggestion }: BreakingChanges): Promise<Investigation> => {
    const lines = listed(places.map((it) => describeLocation(it, undefined)));
    const symptom = finding?.problem ?? describeFailure(root, failing?.error?.message ?? '');
    const draft = {
      problem: `${symptom} It built before the change at ${lines}, which is not committed.`,
      fix: `Revert the change at ${lines}, or correct it.`,
      location: places.map(({ file, line }) => ({ file, line }))[0],
      evidence: [...(finding?.evidence ?? []), 'It was tried with those lines reverted to HEAD'],
    };
    return explain(
      draft,
      suggestion ? [suggestion] : [],
      'a whole file would have to be deleted or restored',
    );
  };

  const settingOnChain =
    way &&
    (!finding || maySettingBeCause || checkOf(finding)?.meansNoRule) &&
    (await settings.alongImportChain(way));
  if (settingOnChain) return blame(settingOnChain, true);
  const trial = await trials.run();
  // If a package is missing, reverting the line that names it would only undo the user's work.
  if (trial?.outcome !== 'works' && failing && !finding?.needsInstall) {
    // Try the git history first, since it has the value that worked.
    const changed = await settings.sinceLastCommit();
    if (changed) return blameChanges(changed);
    const lacksPackage = allTraces(root).some(
      ({ evidence }) => evidence?.missingPackage && !evidence.unresolved,
    );
    const culprit = maySettingBeCause && !lacksPackage ? await settings.behindFailure() : undefined;
    if (culprit) return blame(culprit, false);
  }
  if (finding) return { finding: { ...finding, way, trial } };
  return trial?.outcome === 'works'
    ? { finding: { ...byExperiment(root, trial), way } }
    : { trial, way };
}

/**
 * The import chain to a failing request. It is looked for only if the user's own files do not show
 * why the request is made.
 */
async function findImportChain(
  failing: Trace,
  project: ProjectJudge,
): Promise<ImportLink[] | undefined> {
  const { resourcePath: file, evidence, error } = failing;
  const { request, writtenAt } = (error?.kind === 'import' && evidence?.unresolved) || {};
  if (!isInstalled(file) && (request === undefined || writtenAt)) return undefined;
  const { build, part } = project.buildConfig;
  const [built, { configs = [] }] = await Promise.all([
    project.before(),
    project.guard.evaluationOf(build.project),
  ]);
  const config = configs.find(({ name }) => name === part) ?? configs[0];
  const way = importChainTo(file, request, built, config?.settings ?? {});
  return way.length > 0 ? way : undefined;
}

function describeFailure(root: Trace, errorMessage: string): string {
  if (hasNotStarted(root)) return 'The build does not start.';
  return `${baseName(root.resourcePath)} fails: ${firstLine(errorMessage).replace(/(?<![…?])[.:]?$/, '.')}`;
}

function byExperiment(trace: Trace, trial: Extract<Trial, { outcome: 'works' }>): Finding {
  const draft = {
    problem: `${baseName(trace.resourcePath)} fails because of ${trial.edit.request ? 'the loaders that its request names' : 'the rules that match it'}.`,
    fix: `${trial.edit.title}.`,
    rule: trace.loaders.find(({ origin }) => origin === 'config')?.rule,
    evidence: [firstLine(trace.error?.message ?? ''), 'With that edit, the same file builds'],
  };
  return { ...toFinding(draft, 'config-mistake', trace, trace), trial };
}
