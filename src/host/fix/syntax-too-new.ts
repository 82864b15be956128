// Holds syntax that looks too new against the project's whole build, and tries the edits that may lower it.
import { textOf } from '../../model/content';
import type { Trial } from '../../model/finding';
import { isInstalled, listed, listedBriefly, withoutRoot } from '../../model/format';
import type { Repair } from '../../model/repair';
import type { Trace } from '../../model/trace';
import { firstLine, unfoundModuleIn } from '../checks/check';
import { placesOf } from '../checks/edits/changes';
import { allowCommonJs } from '../checks/edits/lower-target';
import { parseAs } from '../checks/facts/languages';
import { findTooNew, type TooNew } from '../checks/mistakes/syntax-too-new';
import { BuildSyntax, isLegacyBundleOf } from '../checks/syntax/build-syntax';
import { featureOf } from '../checks/syntax/features';
import type { Site } from '../inspect/plan';
import type { Dispatcher } from '../workers/dispatcher';
import type { SeenBuild } from './build-effects';
import { candidatesOf } from './candidates';
import type { ProjectJudge } from './project-judge';
import {
  adds,
  searchForFix,
  type Attempt,
  type Lead,
  type Outcome,
  type SearchOptions,
} from './search';
import { wayTo } from './way';

/** What the judge's own build ships that is too new, each with the way to it. */
export async function confirmTooNew(syntax: BuildSyntax, project: ProjectJudge): Promise<TooNew[]> {
  const built = await project.before();
  const found = findTooNew(syntax, built);
  if (found.length === 0 || (await hasLegacyBundle(syntax, project))) return [];
  for (const { finding, trace } of found) {
    const way = isInstalled(trace.resourcePath)
      ? wayTo(trace.resourcePath, undefined, built, {})
      : [];
    if (way.length > 0) finding.way = way;
  }
  return found;
}

/** The old browsers are then given that one, and never load this. */
async function hasLegacyBundle(syntax: BuildSyntax, project: ProjectJudge): Promise<boolean> {
  for (const site of [...earlierCall(project.site), ...(await project.otherSites())]) {
    const other = await BuildSyntax.of(await project.before(site));
    if (other && isLegacyBundleOf(syntax.summary, other.summary)) return true;
  }
  return false;
}

/** A tool may call the bundler once for each of the two. */
function earlierCall({ build }: Site): Site[] {
  const { launch } = build.project;
  if (!launch?.call) return [];
  return [{ build: { ...build, project: { ...build.project, launch: { ...launch, call: 0 } } } }];
}

export async function tryOnTooNew(
  dispatcher: Dispatcher,
  project: ProjectJudge,
  tooNew: TooNew,
  options: SearchOptions,
): Promise<Trial> {
  const trial = await searchForFix(
    leadFor(tooNew.finding.problem, tooNew.repairs, tooNew.trace),
    (attempt, edit) =>
      dispatcher.aside(attempt.results, (edited) =>
        project.withRebuilt(edited, async (after) => {
          const message = (after.report.errors[0] ?? after.report.error)?.message;
          if (message === undefined) return judge(edited, project, tooNew, attempt, after);
          const missing = unfoundModuleIn(message);
          return missing !== undefined && adds(edit, missing)
            ? { missing }
            : { why: `the build then fails: ${firstLine(message)}` };
        }),
      ),
    { ...options, overlays: dispatcher.overlays },
  );
  const reason = tooNew.finding.needsInstall
    ? 'it needs an install'
    : 'it cannot be written as an edit';
  return trial ?? { outcome: 'not-tried', reason };
}

function leadFor(symptom: string, repairs: Repair[], trace: Trace): Lead {
  return { symptom, candidates: (overlays) => candidatesOf(repairs, placesOf(trace, overlays)) };
}

async function judge(
  edited: Dispatcher,
  project: ProjectJudge,
  { finding, features }: TooNew,
  attempt: Attempt,
  after: SeenBuild,
): Promise<Outcome> {
  const syntax = await BuildSyntax.of(after);
  const files = new Set(finding.modules.map(({ file }) => file));
  const left = (syntax ? findTooNew(syntax, after) : []).filter((it) =>
    it.finding.modules.some(({ file }) => files.has(file)),
  );
  if (!syntax || syntax.unread.length > 0) return { why: 'the output could then not be read' };
  // A pattern or a BigInt may be beyond the compiler, which is no reason to leave the rest too new.
  const isProgress = (it: TooNew) =>
    it.features.length < features.length && it.features.every((id) => !featureOf(id).year);
  const stays = left.find((it) => !isProgress(it));
  if (stays) {
    const next = leadFor(stays.finding.problem, stays.repairs, stays.trace);
    return { why: 'the syntax stays', next };
  }
  const toConfig = await project.objectionToConfig(edited, attempt);
  if (toConfig) return toConfig;
  const mixed = newlyMixedModule(await project.before(), after);
  if (mixed) {
    const why = `${withoutRoot(mixed.resourcePath, mixed.setup?.root)} then gets an import, and fails on its CommonJS exports`;
    const repair = allowCommonJs(mixed);
    return { why, next: repair && leadFor(why, [repair], mixed) };
  }
  const effects = await project.effectOnBuilds(after, attempt, { judged: [] });
  if (!Array.isArray(effects)) return { why: effects.why };

  const otherFiles = effects.filter(({ file }) => !files.has(file));
  const changed = otherFiles.map(({ file }) => withoutRoot(file, after.report.setup?.root));
  const rest = left.flatMap((it) => it.features).map((id) => featureOf(id).name);
  const unseen = listed(after.report.notLookedAt ?? []);
  const result = [
    `That syntax no longer ships${rest.length > 0 ? `, but for ${listed(rest)}` : ''}.`,
    changed.length > 0 &&
      `It also changes the output of ${listedBriefly(changed)}, where the checks still pass.`,
    `The whole build was made with it, and loses no file${unseen && `. Not looked at: ${unseen}`}.`,
  ];
  return { result: result.filter(Boolean).join(' '), otherFiles, isConfirmed: true };
}

/** A compiler that imports its helpers makes an ES module of CommonJS. That builds, and fails when it runs. */
function newlyMixedModule(before: SeenBuild, { record, report }: SeenBuild): Trace | undefined {
  const known = new Set([...before.record.modules.values()].map(({ result }) => result));
  const mixed = [...record.modules.values()].find(({ source, result, moduleType }) => {
    if (known.has(result) || moduleType !== 'javascript/auto') return false;
    const written = textOf(record.contentOf(source));
    return (
      /\bexports\b/.test(written) &&
      parseAs('script', written) &&
      !parseAs('script', textOf(record.contentOf(result)))
    );
  });
  return mixed && { ...record.stepsOf(mixed), rules: record.rulesOf(mixed), setup: report.setup };
}
