// Confirms on the whole build that syntax is too new for the project's browsers, and tries the
// edits that may compile it down.
import { textOf } from '../../model/content';
import type { Fix, Trial } from '../../model/finding';
import {
  installedPackageOf,
  isInstalled,
  listed,
  listedBriefly,
  withoutRoot,
} from '../../model/format';
import type { Suggestion } from '../../model/suggestion';
import type { Trace } from '../../model/trace';
import { isInside } from '../../source/paths';
import { firstLine, unfoundModuleIn } from '../checks/check';
import { placesOf } from '../checks/edits/changes';
import { allowCommonJs } from '../checks/edits/lower-target';
import { parseAs } from '../checks/facts/languages';
import { findTooNew, otherPackageOf, type TooNew } from '../checks/mistakes/syntax-too-new';
import {
  buildSameApp,
  BuildSyntax,
  isLegacyBundleOf,
  type SyntaxSummary,
} from '../checks/syntax/build-syntax';
import { featureOf } from '../checks/syntax/features';
import type { BuildConfig } from '../inspect/plan';
import type { Dispatcher } from '../workers/dispatcher';
import type { SeenBuild } from './build-effects';
import { candidatesOf } from './candidates';
import type { ProjectJudge } from './project-judge';
import {
  adds,
  searchForFix,
  type FixAttempt,
  type Lead,
  type AttemptOutcome,
  type FixSearchOptions,
} from './search';
import { importChainTo } from './import-chain';

/** The syntax in the build's output that is too new, each with the import chain to its package. */
export async function confirmTooNew(syntax: BuildSyntax, project: ProjectJudge): Promise<TooNew[]> {
  const built = await project.before();
  const all = findTooNew(syntax, built);
  const siblingBundles = all.length > 0 ? await siblingBundlesOf(syntax, project) : [];
  // Old browsers then get the legacy bundle, and never load this one.
  if (siblingBundles.some((it) => isLegacyBundleOf(syntax.summary, it))) return [];
  // Two bundles of the same modules may be minified for different browsers, so what the minifier
  // wrote is not reported for them.
  const found = all.filter(({ isWrittenLater }) => !isWrittenLater || siblingBundles.length === 0);
  for (const { finding, trace } of found) {
    const way = isInstalled(trace.resourcePath)
      ? importChainTo(trace.resourcePath, undefined, built, {})
      : [];
    if (way.length > 0) finding.way = way;
  }
  return found;
}

async function siblingBundlesOf(
  { summary }: BuildSyntax,
  project: ProjectJudge,
): Promise<SyntaxSummary[]> {
  const siblingBundles: SyntaxSummary[] = [];
  for (const buildConfig of [
    ...earlierCall(project.buildConfig),
    ...(await project.otherConfigs()),
  ]) {
    const other = (await BuildSyntax.of(await project.before(buildConfig)))?.summary;
    if (other && buildSameApp(summary, other)) siblingBundles.push(other);
  }
  return siblingBundles;
}

/**
 * The tool's first call of the bundler, since a tool may call it once for the legacy bundle and
 * once for the modern one.
 */
function earlierCall({ build }: BuildConfig): BuildConfig[] {
  const { launch } = build.project;
  if (!launch?.call) return [];
  return [{ build: { ...build, project: { ...build.project, launch: { ...launch, call: 0 } } } }];
}

export async function tryOnTooNew(
  dispatcher: Dispatcher,
  project: ProjectJudge,
  tooNew: TooNew,
  options: FixSearchOptions,
): Promise<Trial> {
  // An edit that fixes the modules still counts as a fix if no further edit stops the minifier from
  // writing the syntax.
  let partial: Fix | undefined;
  const trial = await searchForFix(
    leadOf(tooNew),
    (attempt, edit) =>
      dispatcher.aside(attempt.results, (edited) =>
        project.withRebuilt(edited, async (after) => {
          const message = (after.report.errors[0] ?? after.report.error)?.message;
          if (message === undefined) {
            const { later, ...outcome } = await judge(edited, project, tooNew, attempt, after);
            if (!later || !('result' in outcome)) return outcome;
            partial ??= { ...outcome, edit };
            return { why: 'a later step then writes that syntax again', next: leadOf(later) };
          }
          const missing = unfoundModuleIn(message);
          return missing !== undefined && adds(edit, missing)
            ? { missing }
            : { why: `the build then fails: ${firstLine(message)}` };
        }),
      ),
    { ...options, overlays: dispatcher.overlays },
  );
  if (partial && trial?.outcome === 'fails') return { outcome: 'works', ...partial };
  const reason = tooNew.finding.needsInstall
    ? 'a package has to be installed first'
    : 'this change has to be made by hand';
  return trial ?? { outcome: 'not-tried', reason };
}

const leadOf = ({ finding, suggestions, trace }: TooNew) =>
  leadFor(finding.problem, suggestions, trace);

function leadFor(symptom: string, suggestions: Suggestion[], trace: Trace): Lead {
  return {
    symptom,
    candidates: (overlays) => candidatesOf(suggestions, placesOf(trace, overlays)),
  };
}

/**
 * `later` is set if the modules are fixed, but the minifier or the bundler writes some of the same
 * syntax.
 */
async function judge(
  edited: Dispatcher,
  project: ProjectJudge,
  { finding, features, isWrittenLater, trace }: TooNew,
  attempt: FixAttempt,
  after: SeenBuild,
): Promise<AttemptOutcome & { later?: TooNew }> {
  const syntax = await BuildSyntax.of(after);
  const files = new Set(finding.modules.map(({ file }) => file));
  const all = syntax ? findTooNew(syntax, after) : [];
  const left = all.filter(
    (it) =>
      it.isWrittenLater === isWrittenLater &&
      it.finding.modules.some(({ file }) => files.has(file)),
  );
  const later = all.find(
    (it) => it.isWrittenLater && it.features.some((id) => features.includes(id)),
  );
  if (!syntax || syntax.unread.size > 0) return { why: 'the output could then not be read' };
  // A compiler may be unable to rewrite a regular expression or a BigInt. Fixing the rest is still
  // worth it.
  const isProgress = (it: TooNew) =>
    it.features.length < features.length && it.features.every((id) => !featureOf(id).year);
  const stays = left.find((it) => !isProgress(it));
  if (stays) return { why: 'the syntax stays', next: leadOf(stays) };
  const toConfig = await project.objectionToConfig(edited, attempt);
  if (toConfig) return toConfig;
  const mixed = newlyMixedModule(await project.before(), after);
  if (mixed) {
    const why = `${withoutRoot(mixed.resourcePath, mixed.setup?.root)} then gets an import, and fails on its CommonJS exports`;
    const suggestion = allowCommonJs(mixed);
    return { why, next: suggestion && leadFor(why, [suggestion], mixed) };
  }
  // The whole package is meant to get the compiler, and whichever loaders come with it.
  const { name, folder } = otherPackageOf(trace) ?? {};
  const isOfPackage = (file: string) =>
    folder !== undefined && (isInside(folder, file) || installedPackageOf(file)?.name === name);
  const judged = after.report.modules
    .map(({ resourcePath }) => resourcePath)
    .filter((it) => isOfPackage(it) && /\.[cm]?js$/.test(it));
  const effects = await project.effectOnBuilds(after, attempt, { judged });
  if (!Array.isArray(effects)) return { why: effects.why };

  const otherFiles = effects.filter(({ file }) => !files.has(file));
  const changed = otherFiles.map(({ file }) => withoutRoot(file, after.report.setup?.root));
  const rest = left.flatMap((it) => it.features).map((id) => featureOf(id).name);
  const unseen = listed(after.report.notLookedAt ?? []);
  const result = [
    `That syntax ${later ? 'is then gone from the modules' : 'no longer ships'}${rest.length > 0 ? `, but for ${listed(rest)}` : ''}.`,
    later?.finding.problem,
    changed.length > 0 &&
      `It also changes the output of ${listedBriefly(changed)}, where the checks still pass.`,
    `The whole build was run with the edit, and no output file is lost${unseen && `. Not looked at: ${unseen}`}.`,
  ];
  return { result: result.filter(Boolean).join(' '), otherFiles, isConfirmed: true, later };
}

/**
 * Finds a CommonJS file to which the compiler now adds an `import` of its helpers. That builds, but
 * fails at run time.
 */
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
