// Puts together what is known of one file: its runs, its modules, and what the rules say of it.
import { sameContent } from '../../model/content';
import { splitResource } from '../../model/request';
import { isSameLoader } from '../../model/rules-report';
import type { Loader, RuleVerdict, Step, Trace } from '../../model/trace';
import { loaderName } from '../recorder/loader-name';
import type { RuleUse } from '../rules/match';
import type { Rule, Subject } from '../rules/rule';
import type { ChunkModule } from './chunks';
import type { Compiled } from './compilation';
import { isNextsOwn } from './pool';
import { tryRules } from './rules';

/** One way in which Turbopack builds a file. */
export interface Use {
  subject: Subject;
  /** Absent where the file has failed, and so is in no chunk. */
  module?: ChunkModule;
  issuer?: string;
  /** Each is given the result of the one before. */
  runs: Trace[];
  verdicts: RuleVerdict[];
  /** The loaders that the rules should give it. */
  expected: RuleUse[];
}

const ROLES: Record<string, string | undefined> = {
  client: 'browser',
  'app-client': 'browser',
  'app-rsc': 'server component',
  'app-route': 'route handler',
  ssr: 'server rendering',
  'app-ssr': 'server rendering',
  api: 'API route',
};

export const roleOf = (layer: string) => ROLES[layer] ?? layer;

export function subjectFor(file: string, query: string, layer = 'client'): Subject {
  const compiler = layer.endsWith('client')
    ? 'browser'
    : /edge/.test(layer)
      ? 'edge-light'
      : 'node';
  return { resource: file, realResource: file, resourceQuery: query, compiler };
}

/** Turbopack does not tell a loader its layer, so a chain goes with the layers whose rules name its loaders. */
export function usesOf(file: string, compiled: Compiled, rules: Rule[], folder: string): Use[] {
  const chains = chainsOf(compiled.runs.get(file) ?? []);
  const own = compiled.modules.filter((it) => it.file === file);
  // A CSS module is a script in each layer, and in the browser's also a sheet, which is its loaders' result.
  const hasSheet = (it: ChunkModule) =>
    own.some(({ type, layer }) => type === 'css' && layer === it.layer);
  const modules = own
    .filter((it) => it.type !== 'css module' || !hasSheet(it))
    .map((it) => ({
      ...it,
      issuer: it.issuer ?? own.find(({ layer, issuer }) => issuer && layer === it.layer)?.issuer,
    }))
    .sort(
      (a, b) => roleOf(a.layer).localeCompare(roleOf(b.layer)) || a.layer.localeCompare(b.layer),
    );
  const issue = compiled.issues.find(({ module }) => module === file);
  const useOf = (module: ChunkModule | undefined, runs: Trace[]): Use => {
    const query = module?.query ?? splitResource(runs[0]?.resource ?? '').query;
    const subject = subjectFor(file, query, module?.layer);
    const { verdicts, uses: expected } = tryRules(rules, subject, folder);
    const issuer = module?.issuer ?? issue?.importer?.file;
    return { subject, module, issuer, runs, verdicts, expected };
  };
  const uses = modules.flatMap((module) => {
    const fitting = chains.map((runs) => useOf(module, runs)).filter(isAsExpected);
    const hasQuery = ({ runs }: Use) =>
      splitResource(runs[0]?.resource ?? '').query === module.query;
    return fitting.some(hasQuery) ? fitting.filter(hasQuery) : [useOf(module, [])];
  });
  const unplaced = chains.filter((runs) => !uses.some((it) => it.runs === runs));
  if (uses.length + unplaced.length === 0) return issue ? [useOf(undefined, [])] : [];
  // Where the rules do not explain a chain, a layer that seems to have none may well be the one that had it.
  const isSure = (it: Use) => unplaced.length === 0 || it.runs.length > 0;
  const [unsure] = uses.filter((it) => !isSure(it));
  return [...unplaced.map((runs) => useOf(unsure?.module, runs)), ...uses.filter(isSure)];
}

/** Links each run to the one that was given its result, as after `as`, or from Sass to PostCSS. */
function chainsOf(all: Trace[]): Trace[][] {
  const loadersOf = ({ loaders }: Trace) => JSON.stringify(loaders);
  const keyOf = (run: Trace) =>
    JSON.stringify([run.resource, loadersOf(run), run.source, run.result]);
  const runs = [...new Map(all.map((it) => [keyOf(it), it])).values()];
  const follows = (next: Trace, run: Trace) =>
    runs.indexOf(next) > runs.indexOf(run) &&
    loadersOf(next) !== loadersOf(run) &&
    next.source &&
    run.result &&
    sameContent(next.source, run.result);
  const chainFrom = (run: Trace): Trace[] => {
    const next = runs.find((it) => follows(it, run));
    return next ? [run, ...chainFrom(next)] : [run];
  };
  return runs.filter((run) => !runs.some((it) => follows(run, it))).map(chainFrom);
}

export function isLoaderOf({ loader }: { loader: string }, { name, path }: Loader): boolean {
  const packageName = /^(@[^/]+\/)?[^./][^/]*/.exec(loader)?.[0];
  return (
    isSameLoader(loaderName(loader), name) ||
    (packageName !== undefined && path.replaceAll('\\', '/').includes(`/${packageName}/`))
  );
}

export function isAsExpected({ runs, expected }: Use): boolean {
  const ran = runs.flatMap(({ loaders }) => loaders);
  const hasFailed = runs.some(({ error }) => error);
  return (
    ran.every(
      (loader) => isNextsOwn(loader.path) || expected.some((it) => isLoaderOf(it, loader)),
    ) &&
    (hasFailed || expected.every((it) => ran.some((loader) => isLoaderOf(it, loader))))
  );
}

/** The runs as one chain, in which the last loader runs first. */
export function joinRuns({ runs, expected }: Use): { loaders: Loader[]; steps: Step[] } {
  const loaders = runs.toReversed().flatMap((run) => run.loaders);
  const steps = runs.flatMap((run, index) => {
    const offset = runs.slice(index + 1).flatMap((it) => it.loaders).length;
    return run.steps.map((step) => ({
      ...step,
      loaderIndex: step.loaderIndex + offset,
      skipped: step.skipped?.map((it) => it + offset),
    }));
  });
  const withRule = (loader: Loader): Loader => {
    const rule = expected.find((it) => isLoaderOf(it, loader))?.rule.path;
    return {
      ...loader,
      rule,
      origin: rule === undefined && isNextsOwn(loader.path) ? 'plugin' : 'config',
    };
  };
  return { loaders: loaders.map(withRule), steps };
}
