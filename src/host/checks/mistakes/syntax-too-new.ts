// Finds the packages and the project files that ship syntax which the project's browsers cannot
// parse.
import path from 'node:path';
import type { BuildReport } from '../../../model/build-report';
import type { SharedFinding } from '../../../model/check-report';
import { textOf } from '../../../model/content';
import type { Browsers } from '../../../model/evidence';
import { completeFinding } from '../../../model/finding';
import {
  describeLocation,
  installedPackageOf,
  isInstalled,
  listed,
  listedBriefly,
  plural,
  withoutRoot,
} from '../../../model/format';
import { groupBy } from '../../../model/lists';
import { hasRole } from '../../../model/loaders';
import type { Advice, Suggestion } from '../../../model/suggestion';
import { ruleLocation, type Trace } from '../../../model/trace';
import { withFilesAs } from '../../../source/files';
import { isInside } from '../../../source/paths';
import { locationAt } from '../../../source/request-position';
import type { BuildRecord, StoredModule } from '../../workers/build-record';
import { firstLine, loaderSteps } from '../check';
import { setInConfig } from '../edits/changes';
import { inToolsOwnTerms } from '../edits/frameworks';
import { letThrough, type OtherPackage } from '../edits/let-through';
import { lowerTarget, type Unlowered } from '../edits/lower-target';
import { isScript } from '../facts/languages';
import { locationInOutput, type BuildSyntax, type ShippedUse } from '../syntax/build-syntax';
import { featureOf, type FeatureId } from '../syntax/features';
import { editionFor, firstWith, lacks } from '../syntax/support';

const MOST_USES_SHOWN = 3;
const LONGEST_EXCERPT = 50;

/**
 * The syntax that is too new in one package, or in those of the project's files that have one
 * cause.
 */
export interface TooNew {
  finding: SharedFinding;
  /** Identifies the cause, and is the same in each config that has it. */
  key: string;
  features: FeatureId[];
  suggestions: Suggestion[];
  /** No module has the syntax: the minifier or the bundler writes it. */
  isWrittenLater?: true;
  /** The trace of the module that the finding's text describes. */
  trace: Trace;
}

interface Build {
  report: BuildReport;
  record: BuildRecord;
  overlays: Record<string, string>;
}

export function findTooNew(syntax: BuildSyntax, build: Build): TooNew[] {
  const { report, record, overlays } = build;
  const traceOf = (module: StoredModule): Trace => ({
    ...record.stepsOf(module),
    rules: record.rulesOf(module),
    engine: report.engine,
    setup: report.setup,
  });
  // Modules with the same chain, rules and package have the same cause.
  const keys = new Map<string, string>();
  const keyOf = (use: ShippedUse) => {
    const { loaders, rules, evidence, file } = use.module;
    const kind = [loaders, rules, evidence, path.extname(file), featureOf(use.id).isFinal].join();
    if (!keys.has(kind)) {
      const trace = traceOf(use.module);
      keys.set(kind, otherPackageOf(trace)?.name ?? causeOf(trace, use, syntax).why);
    }
    return keys.get(kind) ?? '';
  };
  const shipped = syntax.findShipped();
  const ofModules = withFilesAs(overlays, () =>
    groupBy(shipped, keyOf).map(([key, uses]) => {
      const first = uses.find(({ id }) => !featureOf(id).isFinal) ?? uses[0];
      const trace = traceOf(first.module);
      const cause = causeOf(trace, first, syntax);
      const ordered = [first, ...uses.filter((it) => it !== first)];
      return {
        key,
        trace,
        finding: describe(ordered, trace, cause, syntax, build),
        features: [...new Set(uses.map(({ id }) => id))],
        suggestions: withoutEmpty(cause.suggestions),
      };
    }),
  );
  const entry = report.modules.find(
    ({ importers, chunks }) => chunks.length > 0 && importers.some(({ issuer }) => !issuer),
  );
  const stored = record.modules.get(entry?.id ?? -1);
  const [importer] = entry?.importers ?? [];
  return stored && importer && syntax.writtenLater.length > 0
    ? [...ofModules, writtenLater(syntax, traceOf(stored), { ...importer, file: stored.file })]
    : ofModules;
}

/**
 * The finding for syntax that no module has. `trace` is that of an entry, which stands for the
 * whole output.
 */
function writtenLater(
  { writtenLater: uses, browsers }: BuildSyntax,
  trace: Trace,
  entry: SharedFinding['modules'][number],
): TooNew {
  const features = uses.map(({ id }) => id);
  const { names, lacked, list } = describeLack(features, browsers);
  const edition = editionFor(browsers.oldest);
  const ecma = Number(edition.slice('es'.length));
  // The bundler's runtime uses arrow functions unless its target rules them out.
  const isOfRuntime = features.includes('arrow');
  const { fix, suggestions = [] } = inToolsOwnTerms<Advice>(
    isOfRuntime
      ? {
          fix: "Set the config's target to 'browserslist'.",
          suggestions: [setInConfig(['target'], 'browserslist')],
        }
      : {
          fix: `Set the minifier's own target to ${edition}.`,
          suggestions: [
            trace.engine.name === 'webpack' &&
              setInConfig(['optimization', 'minimizeOptions', 'javascript'], {
                ecma,
                compress: { passes: 2 },
              }),
          ],
        },
    {},
    trace,
    trace,
  );
  const { config } = trace.setup ?? {};
  const finding = completeFinding({
    code: 'syntax-too-new',
    severity: 'warning',
    problem: `The output has ${names}. It comes from no module, so ${isOfRuntime ? 'the bundler' : 'the minifier'} or a plugin writes it.`,
    fix,
    evidence: [
      ...uses
        .filter(({ id }) => lacked.includes(id))
        .map(
          (it) =>
            `${describeLocation(locationInOutput(it), undefined)} has ${featureOf(it.id).name}`,
        ),
      list,
    ],
    location: { file: config === undefined || isInstalled(config) ? entry.file : config },
    modules: [entry],
  });
  const key = finding.problem;
  return {
    key,
    trace,
    finding,
    features,
    suggestions: withoutEmpty(suggestions),
    isWrittenLater: true,
  };
}

const withoutEmpty = (suggestions: Advice['suggestions'] = []) =>
  suggestions.filter((it) => it !== undefined && it !== false);

/** Describes the features for the browser that lacks the most of them. */
function describeLack(ids: FeatureId[], browsers: Browsers) {
  const lackedBy = (browser: string) => ids.filter((id) => lacks(browser, id));
  const [browser = '', ...others] = browsers.oldest
    .filter((it) => lackedBy(it).length > 0)
    .sort((a, b) => lackedBy(b).length - lackedBy(a).length);
  const lacked = lackedBy(browser);
  const names = lacked.map((id) => featureOf(id).name);
  const source =
    browsers.namedBy === 'variable' ? 'BROWSERSLIST' : (browsers.file ?? "The config's target");
  return {
    browser,
    lacked,
    names: `${listedBriefly(names, MOST_USES_SHOWN)}, which ${browser} cannot parse`,
    list: `${source} names ${browser}${others.length > 0 ? `. It fails in ${listed(others)} too` : ''}`,
  };
}

export function otherPackageOf({ resourcePath, evidence, setup }: Trace): OtherPackage | undefined {
  const installed = installedPackageOf(resourcePath);
  const { name, path: manifest = '' } = evidence?.packageJson ?? {};
  if (installed) return installed;
  if (name === undefined) return undefined;
  const folder = path.dirname(manifest);
  return isInside(folder, setup?.realRoot ?? setup?.root ?? '') ? undefined : { name, folder };
}

function causeOf(trace: Trace, { id, code }: ShippedUse, { browsers }: BuildSyntax): Unlowered {
  const other = otherPackageOf(trace);
  if (featureOf(id).isFinal) {
    return {
      why: 'no compiler can rewrite that',
      fix: `${other ? `Use a version of ${other.name} without it` : 'Write the code without it'}, or remove that browser from the browserslist.`,
      location: { file: trace.resourcePath },
    };
  }
  const steps = loaderSteps(trace).filter(({ step }) => step.output);
  const compiled = steps.findLast(({ loader }) => hasRole(loader, 'transpiles'));
  const isWritten = compiled ? textOf(compiled.step.output).includes(code) : isScript(trace);
  const author = steps.find(
    (it) => it.stepIndex > (compiled?.stepIndex ?? -1) && textOf(it.step.output).includes(code),
  );
  if (author && !isWritten) {
    const { name, rule } = author.loader;
    const fix = `Have ${name} write older syntax, or list a compiler before it in its rule.`;
    return { why: `${name} writes it, and no compiler runs after that`, fix, rule };
  }
  if (!compiled) return letThrough(trace, other, browsers.oldest);
  const cause = lowerTarget(trace, compiled, browsers.oldest);
  return inToolsOwnTerms(cause, {}, trace, trace);
}

function describe(
  uses: ShippedUse[],
  trace: Trace,
  { why, fix, needsInstall, rule, location }: Unlowered,
  { browsers }: BuildSyntax,
  { report, record }: Build,
): SharedFinding {
  const root = report.setup?.root;
  const ids = [...new Set(uses.map(({ id }) => id))];
  const { browser, lacked, names, list } = describeLack(ids, browsers);
  const files = [...new Set(uses.map(({ module }) => module.file))];
  const own = `${withoutRoot(trace.resourcePath, root)}${files.length > 1 ? `, like ${plural(files.length - 1, 'other file')},` : ''}`;
  const examples = lacked
    .slice(0, MOST_USES_SHOWN)
    .flatMap((id) => uses.find((it) => it.id === id) ?? []);
  const inOutput = examples[0]?.inOutput && locationInOutput(examples[0].inOutput);
  const importers = new Map(report.modules.map((it) => [it.resourcePath, it.importers[0]]));
  const sourceOf = ({ module }: ShippedUse) => textOf(record.contentOf(module.source));
  return completeFinding({
    code: 'syntax-too-new',
    severity: 'warning',
    problem: `${otherPackageOf(trace)?.name ?? own} ships ${names}. No loader compiled that to older syntax: ${why}.`,
    fix,
    needsInstall,
    evidence: [
      ...examples.map((it) => describeUse(it, sourceOf(it), browser)),
      inOutput
        ? `The output has it at ${describeLocation(inOutput, undefined)}`
        : 'No bundle was made, so this may be code that tree shaking would remove',
      list,
    ],
    rule,
    location: [location, ruleLocation(trace, rule), { file: report.setup?.config ?? '' }].find(
      (it) => it?.file && !isInstalled(it.file),
    ) ?? { file: trace.resourcePath },
    modules: files.flatMap((file) => {
      const importer = importers.get(file);
      return importer ? { ...importer, file } : [];
    }),
  });
}

function describeUse({ module: { file }, id, code }: ShippedUse, source: string, browser: string) {
  const line = firstLine(code);
  const offset = source.indexOf(line);
  const place = offset < 0 ? file : describeLocation(locationAt(file, source, offset), undefined);
  const excerpt = line.length > LONGEST_EXCERPT ? `${line.slice(0, LONGEST_EXCERPT)}…` : line;
  const since = firstWith(browser, id);
  return `${place} has ${excerpt}${since === undefined ? '' : `, which needs ${since}`}`;
}
