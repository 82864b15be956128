// Finds the packages, and the files of the project's own, that ship syntax which its browsers cannot parse.
import path from 'node:path';
import type { BuildReport } from '../../../model/build-report';
import type { SharedFinding } from '../../../model/check-report';
import { textOf } from '../../../model/content';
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
import type { Repair } from '../../../model/repair';
import { ruleLocation, type Trace } from '../../../model/trace';
import { withFilesAs } from '../../../source/files';
import { isInside } from '../../../source/paths';
import { locationAt } from '../../../source/request-position';
import type { BuildRecord, StoredModule } from '../../workers/build-record';
import { firstLine, loaderSteps } from '../check';
import { inToolsOwnTerms } from '../edits/frameworks';
import { letThrough, type OtherPackage } from '../edits/let-through';
import { lowerTarget, type Unlowered } from '../edits/lower-target';
import { isScript } from '../facts/languages';
import { placeInOutput, type BuildSyntax, type ShippedUse } from '../syntax/build-syntax';
import { featureOf, type FeatureId } from '../syntax/features';
import { firstWith, lacks } from '../syntax/support';

const MOST_USES_SHOWN = 3;
const LONGEST_EXCERPT = 50;

/** One package, or those of the project's files that have one cause. */
export interface TooNew {
  finding: SharedFinding;
  /** The same in each config that has it. */
  key: string;
  features: FeatureId[];
  repairs: Repair[];
  /** Of the module that the finding's words are about. */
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
  return withFilesAs(overlays, () =>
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
        repairs: (cause.repairs ?? []).filter((it) => it !== undefined && it !== false),
      };
    }),
  );
}

function otherPackageOf({ resourcePath, evidence, setup }: Trace): OtherPackage | undefined {
  const installed = installedPackageOf(resourcePath);
  const { name, path: manifest = '' } = evidence?.packageJson ?? {};
  if (installed ?? name === undefined) return installed;
  const folder = path.dirname(manifest);
  return isInside(folder, setup?.realRoot ?? setup?.root ?? '') ? undefined : { name, folder };
}

function causeOf(trace: Trace, { id, code }: ShippedUse, { browsers }: BuildSyntax): Unlowered {
  const other = otherPackageOf(trace);
  if (featureOf(id).isFinal) {
    return {
      why: 'no compiler can rewrite that',
      fix: `${other ? `Use a version of ${other.name} without it` : 'Write the code without it'}, or take that browser off the list.`,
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
  const lackedBy = (browser: string) => ids.filter((id) => lacks(browser, id));
  const failing = browsers.oldest
    .filter((it) => lackedBy(it).length > 0)
    .sort((a, b) => lackedBy(b).length - lackedBy(a).length);
  const [worst = '', ...others] = failing;
  const files = [...new Set(uses.map(({ module }) => module.file))];
  const own = `${withoutRoot(trace.resourcePath, root)}${files.length > 1 ? `, like ${plural(files.length - 1, 'other file')},` : ''}`;
  const names = listedBriefly(
    lackedBy(worst).map((id) => featureOf(id).name),
    MOST_USES_SHOWN,
  );
  const examples = lackedBy(worst)
    .slice(0, MOST_USES_SHOWN)
    .flatMap((id) => uses.find((it) => it.id === id) ?? []);
  const list =
    browsers.namedBy === 'variable' ? 'BROWSERSLIST' : (browsers.file ?? "The config's target");
  const inOutput = examples[0] && placeInOutput(examples[0]);
  const importers = new Map(report.modules.map((it) => [it.resourcePath, it.importers[0]]));
  const sourceOf = ({ module }: ShippedUse) => textOf(record.contentOf(module.source));
  return completeFinding({
    code: 'syntax-too-new',
    severity: 'warning',
    problem: `${otherPackageOf(trace)?.name ?? own} ships ${names}, which ${worst} cannot parse. It was not lowered: ${why}.`,
    fix,
    needsInstall,
    evidence: [
      ...examples.map((it) => describeUse(it, sourceOf(it), worst)),
      inOutput
        ? `The output has it at ${describeLocation(inOutput, undefined)}`
        : 'No bundle was made, so code that it would drop counts too',
      `${list} names ${worst}${others.length > 0 ? `. It fails in ${listed(others)} too` : ''}`,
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
