import path from 'node:path';
import { inspect } from 'node:util';
import type { Problem } from '../../model/build-report';
import type { SharedFinding } from '../../model/check-report';
import { textOf } from '../../model/content';
import type { Finding } from '../../model/finding';
import { traceAt } from '../../model/pipeline';
import { isToSource, type Change } from '../../model/suggestion';
import { allTraces, ruleLocation, type Trace } from '../../model/trace';
import { checkOf, draftOf } from '../checks';
import type { FindingDraft } from '../checks/check';
import { isComplaintOf } from '../checks/facts/complaints';
import type { silencerFor } from '../checks/silenced';

/** A module that has a finding, identified by the import that shows the finding. */
export type Member = SharedFinding['modules'][number];

type Explanation = (problem: Problem) => boolean;

/** Gathers a check's findings by their cause, and knows which of the build's own problems they explain. */
export class CheckCauses {
  /** This field and the next two describe the config that is being checked. */
  app?: string;
  isSilenced: ReturnType<typeof silencerFor> = () => false;
  hasBuildFailed = false;
  private readonly causes = new Map<string, { finding: SharedFinding; files: Set<string> }>();
  /** Tests of whether a finding explains one of the build's problems, by app and file. */
  private readonly explanations = new Map<string, Explanation[]>();
  private readonly silenced = new Set<string>();

  /** `onNewCause` is called with each new cause, and the import that first showed it. */
  constructor(private readonly onNewCause: (cause: SharedFinding, first: Member) => void) {}

  /** Errors first, and then the findings that affect the most modules. */
  get all(): SharedFinding[] {
    return [...this.causes.values()]
      .map(({ finding }) => finding)
      .sort((a, b) => a.severity.localeCompare(b.severity) || b.modules.length - a.modules.length);
  }

  get silencedCount(): number {
    return this.silenced.size;
  }

  explains(problem: Problem): boolean {
    const { app = '', module, location } = problem;
    const known = this.explanations.get(`${app}\n${module ?? location?.file ?? ''}`);
    return known?.some((explains) => explains(problem)) ?? false;
  }

  /** Adds a finding about the whole build. Returns false if it is silenced. */
  addForBuild(finding: SharedFinding): boolean {
    const silenced = finding.modules.find(({ file }) => this.isSilenced(finding.code, file));
    if (silenced) this.silenced.add(`${finding.code} ${silenced.file}`);
    else {
      finding.app = this.app;
      this.causes.set(JSON.stringify([this.app, finding.problem]), { finding, files: new Set() });
    }
    return !silenced;
  }

  addForModule(trace: Trace, member: Member, findings = trace.findings): void {
    for (const given of findings) {
      const at = traceAt(trace, given.tracePath) ?? trace;
      const blamed = importWithoutLoader(at, trace) ?? member;
      if (this.isSilenced(given.code, blamed.file)) {
        this.silenced.add(`${given.code} ${blamed.file}`);
        continue;
      }
      // A chain that fails only when we run it alone is not an error of the project.
      const finding =
        trace.error && !this.hasBuildFailed ? { ...given, severity: 'warning' as const } : given;
      const draft = draftOf(trace, finding);
      const key = JSON.stringify([this.app, finding.code, causeOf(finding, draft, trace)]);
      const cause = this.causes.get(key) ?? {
        finding: { ...finding, app: this.app, modules: [] },
        files: new Set(),
      };
      if (!this.causes.has(key)) this.onNewCause(cause.finding, member);
      this.causes.set(key, cause);
      if (finding.severity === 'error') cause.finding.severity = 'error';
      if (!cause.files.has(blamed.file)) cause.finding.modules.push(blamed);
      cause.files.add(blamed.file);
      this.noteExplained(finding, draft, trace);
    }
  }

  private noteExplained(finding: Finding, draft: FindingDraft | undefined, root: Trace): void {
    // A warning must not stand in for an error of the build.
    if (finding.severity !== 'error' && this.hasBuildFailed) return;
    const failed = failuresBehind(finding, root);
    const explains = draft?.explains ?? explanationOf(finding, failed, root);
    const files = (checkOf(finding)?.isConfigWide ? allTraces(root) : [root, ...failed]).flatMap(
      (it) => [it.resourcePath, it.issuer, it.evidence?.unresolved?.request],
    );
    for (const file of new Set(['', ...files])) {
      const key = `${this.app ?? ''}\n${file ?? ''}`;
      const known = this.explanations.get(key) ?? [];
      this.explanations.set(key, known);
      known.push(explains);
    }
  }
}

/**
 * The key by which findings are grouped. They have one cause if one setting would fix them all, or
 * else if they have the same advice for the same place.
 */
function causeOf(finding: Finding, draft: FindingDraft | undefined, root: Trace): unknown {
  const { rule, fix } = finding;
  if (checkOf(finding)?.isConfigWide) return fix;
  // Two configs may each have a rule with the same path, so the rule's location is part of the key.
  const place = ruleLocation(root, rule);
  const setting = draft?.suggestions?.find((it) => it && !it.changes.some(isToSource));
  if (setting) return [place?.file, setting.changes.map(targetOf)];
  return [draft?.location ?? [rule, place], fix];
}

/**
 * A change as part of a key. The value of a loader option is left out, since modules may each need
 * a different value of the same option.
 */
function targetOf(change: Change): unknown {
  const value =
    'value' in change && change.type !== 'set-option'
      ? inspect(change.value, { depth: null })
      : undefined;
  return { ...change, value };
}

/**
 * The failing traces that a finding is about: its own, those above it that fail because of it, and
 * those below it. A request below it that resolves to no file has a separate cause.
 */
function failuresBehind({ tracePath }: Finding, root: Trace): Trace[] {
  const above = tracePath.flatMap((_, depth) => traceAt(root, tracePath.slice(0, depth)) ?? []);
  const [own, ...below] = allTraces(traceAt(root, tracePath) ?? root);
  const failsOfChild = ({ error }: Trace) => error?.kind === 'nested';
  return [
    ...above.filter(failsOfChild),
    own ?? root,
    ...below.filter(({ resourcePath }) => resourcePath !== ''),
  ].filter(({ error }) => error);
}

function explanationOf(finding: Finding, failed: Trace[], root: Trace): Explanation {
  // A file that could not be parsed has only that one error, however the bundler words it.
  const hasNoBlocks = allTraces(root).every(({ via }) => via !== 'block');
  const unparsed = failed.filter(
    ({ error, result }) => hasNoBlocks && (error?.kind === 'parse' || !result),
  );
  const covered = checkOf(finding)?.isConfigWide ? allTraces(root) : undefined;
  const files = new Set((covered ?? unparsed).map((it) => it.resourcePath));
  const requests = new Set([undefined, ...(covered ?? []).map((it) => it.rawRequest)]);
  // Drop the contents, so that those of thousands of failing modules do not stay in memory.
  const failures = failed.map((it) => ({
    ...it,
    ...{ source: undefined, result: undefined, rules: [], children: [] },
    steps: it.steps.map((step) => ({ ...step, output: undefined, sourceMap: undefined })),
  }));
  // A re-export that does not resolve leaves the module without those names.
  const { issuer, rawRequest, error, source } = root;
  const lacksNames =
    error?.kind === 'import' && /\bexport\s*(\*|\{[^}]*\}\s*from\b)/.test(textOf(source));
  return (problem) =>
    (lacksNames &&
      problem.exportName !== undefined &&
      problem.module === issuer &&
      problem.request === rawRequest) ||
    (requests.has(problem.request) && files.has(problem.module ?? problem.location?.file ?? '?')) ||
    isComplaintOf(failures, problem);
}

/**
 * An import whose loader is missing has no module, so the build blames the importer. This returns
 * the imported file, which is the one to name.
 */
function importWithoutLoader(
  { via, error, rawRequest, resourcePath }: Trace,
  root: Trace,
): Member | undefined {
  if (via !== 'import' || error?.kind !== 'loader-not-found') return undefined;
  const issuer = root.resourcePath;
  return {
    request: rawRequest,
    issuer,
    context: path.dirname(issuer),
    file: resourcePath || issuer,
  };
}
