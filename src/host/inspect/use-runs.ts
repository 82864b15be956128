// Which of a file's runs to show, and what to say of each.
import { sameContent } from '../../model/content';
import { FailureError } from '../../model/failure';
import { withoutRoot } from '../../model/format';
import type { FileUse } from '../../model/search';
import { allTraces, type Trace } from '../../model/trace';
import { checkOf } from '../checks';
import { mayShipNewSyntax } from '../checks/syntax/suspect';
import { nameOf } from './build-configs';
import type { UseInConfig, UseSearchResult } from './search-builds';

export interface InspectedUse extends UseInConfig {
  trace: Trace;
  number: number;
}

export function counterpartOf(like: FileUse | undefined, runs: InspectedUse[]): number | undefined {
  const keyOf = (use: Partial<FileUse> = {}) =>
    JSON.stringify([use.kind, use.written ?? use.request, use.issuer, use.layer, use.role]);
  return runs.find(({ use }) => keyOf(use) === keyOf(like))?.number;
}

/** One run for each distinct chain. The requested use comes first, or else a failing one. */
export function distinctRuns(
  runs: InspectedUse[],
  wanted: number | undefined,
  allowsMissing: boolean,
): InspectedUse[] {
  // Prefer a run that targets browsers, since only that can show that the file's syntax is too new
  // for them.
  const suspect = runs[0]?.trace.evidence?.browsers
    ? undefined
    : runs.find(({ trace }) => mayShipNewSyntax(trace));
  const rank = (run: InspectedUse) => {
    if (run.number === wanted) return 0;
    if (run.trace.error) return 1;
    return run.trace.findings.length > 0 ? 2 : run === suspect ? 3 : 4;
  };
  const distinct = runs
    .toSorted((a, b) => rank(a) - rank(b))
    .filter((run, index, all) => all.findIndex((other) => isSameChain(run, other)) === index);
  if (wanted === undefined || allowsMissing || distinct[0]?.number === wanted) return distinct;
  throw new FailureError({
    kind: 'usage',
    message: `There is no use ${wanted}.`,
    hint: `The uses are: ${distinct.map(({ number }) => number).join(', ') || 'none'}.`,
  });
}

function isSameChain(a: InspectedUse, b: InspectedUse): boolean {
  const [ours, theirs] = [allTraces(a.trace), allTraces(b.trace)];
  const factsOf = ({ resource, moduleType, loaders, error }: Trace) =>
    JSON.stringify([
      resource,
      moduleType,
      loaders.map((it) => [it.path, it.options]),
      error?.message,
    ]);
  return (
    a.buildConfig.build.project.root === b.buildConfig.build.project.root &&
    a.use.layer === b.use.layer &&
    a.use.role === b.use.role &&
    ours.length === theirs.length &&
    ours.every((own, index) => {
      const other = theirs[index] ?? own;
      const hasSameBytes =
        own.result && other.result
          ? sameContent(own.result, other.result)
          : own.result === other.result;
      return hasSameBytes && factsOf(own) === factsOf(other);
    })
  );
}

export function describeRun({ use, buildConfig, trace, number }: InspectedUse): FileUse {
  const { kind, request, issuer, dependency, layer, role, plugin, location, written, loaders } =
    use;
  const build = nameOf(buildConfig.build, trace.setup?.configNames && trace.setup.configName);
  const failed = trace.error ? true : undefined;
  return {
    kind,
    build,
    request,
    issuer,
    dependency,
    layer,
    role,
    plugin,
    location,
    written,
    loaders,
    number,
    failed,
  };
}

/** Marks a trace as being of a file that no build uses. Its findings become warnings. */
export function asUnused(trace: Trace, useSearch: UseSearchResult, isCertain: boolean): Trace {
  const withWarningsOnly = (each: Trace): Trace => ({
    ...each,
    findings: each.findings.map((it) =>
      // A refused config fails the build whichever file is inspected, so it stays an error.
      checkOf(it)?.stage === 'config' ? it : { ...it, severity: 'warning' },
    ),
    children: each.children.map(withWarningsOnly),
  });
  const { unreachedImport, readBy, hasBuildErrors, searched } = useSearch;
  const mentioningFile = unreachedImport?.use.location?.file ?? unreachedImport?.use.issuer;
  const byTextOnly = new Set(searched.filter((it) => !it.isSettled).map(({ build }) => build.name));
  const notices = [
    mentioningFile && `${mentioningFile} names it, but no import of that file was found.`,
    hasBuildErrors && 'The build has errors, so the imports of its failing modules are unknown.',
    isCertain &&
      byTextOnly.size > 0 &&
      `These builds were searched only by their text: ${[...byTextOnly].join(', ')}. Choose one to search its whole graph.`,
    ...useSearch.noticesIfUnused,
    ...trace.notices,
  ].filter((it) => typeof it === 'string');

  // If no rule matches the file, the error arises only because we asked the bundler to parse it as
  // JavaScript.
  const { error, loaders, rules } = trace;
  const hasRule =
    loaders.length > 0 || rules.some((it) => it.matched && it.type && it.author !== 'webpack');
  const isOurOwnDoing = !hasRule && (error?.kind === 'parse' || error?.kind === 'import');
  return {
    ...withWarningsOnly(trace),
    notices,
    error: isOurOwnDoing ? undefined : error,
    errorIfImported: isOurOwnDoing ? error : undefined,
    unbuilt: isCertain ? { readBy: readBy && withoutRoot(readBy, trace.setup?.root) } : undefined,
  };
}
