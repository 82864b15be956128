import type { Problem } from '../../model/build-report';
import type { SharedFinding } from '../../model/check-report';
import type { Finding } from '../../model/finding';
import { ruleLocation } from '../../model/trace';
import { isConfigWide } from '../checks';
import type { Inspected } from '../fix';
import type { silencerFor } from '../checks/silenced';
import type { Group } from './suspects';

type Modules = Group['members'];

interface Explained {
  /** Files, and imports as `issuer\nrequest`. */
  places: Set<string>;
  /** For the errors that name no module: a part of the message. */
  texts: string[];
}

/** Gathers a check's findings by their cause, and knows which of the build's own problems they explain. */
export class CheckCauses {
  /** These three are of the config that is being checked. */
  app?: string;
  isSilenced: ReturnType<typeof silencerFor> = () => false;
  hasBuildFailed = false;
  private readonly causes = new Map<string, SharedFinding>();
  /** By app, since a finding says nothing of another app's build. */
  private readonly explained = new Map<string | undefined, Explained>();
  private readonly silenced = new Set<string>();

  constructor(private readonly onNewCause: (cause: Finding, first: Inspected) => void) {}

  /** Errors first, and then those that most modules have. */
  get all(): SharedFinding[] {
    return [...this.causes.values()].sort(
      (a, b) => a.severity.localeCompare(b.severity) || b.modules.length - a.modules.length,
    );
  }

  get silencedCount(): number {
    return this.silenced.size;
  }

  explains({ module = '', location, message, app }: Problem): boolean {
    const { places, texts } = this.explainedIn(app);
    const request = /was not found in '([^']+)'/.exec(message)?.[1] ?? '';
    return (
      places.has(module || (location?.file ?? '')) ||
      places.has(`${module}\n${request}`) ||
      (module === '' && texts.some((it) => message.includes(it)))
    );
  }

  /** For a finding on the whole build. False if it is silenced. */
  addForBuild(finding: SharedFinding): boolean {
    const silenced = finding.modules.find(({ file }) => this.isSilenced(finding.code, file));
    if (silenced) this.silenced.add(`${finding.code} ${silenced.file}`);
    else {
      finding.app = this.app;
      this.causes.set(JSON.stringify([this.app, finding.problem]), finding);
    }
    return !silenced;
  }

  /** Gives a trace's findings to all of `modules`. The build's errors for `blamed` are then explained. */
  addForModules(inspected: Inspected, modules: Modules, blamed = modules): void {
    const { findings, error } = inspected.trace;
    for (const given of findings) {
      const members = this.withoutSilenced(given, modules);
      if (members.length === 0) continue;
      // A chain that fails only when we run it alone is no error of the project's.
      const finding =
        error && !this.hasBuildFailed ? { ...given, severity: 'warning' as const } : given;
      const cause = this.causeOf(finding, inspected);
      const known = new Set(cause.modules.map(({ file }) => file));
      for (const member of members) {
        if (!known.has(member.file)) cause.modules.push(member);
        known.add(member.file);
      }
      this.markExplained(finding, inspected, blamed);
    }
  }

  private withoutSilenced({ code }: Finding, modules: Modules): Modules {
    const silenced = new Set(modules.filter(({ file }) => this.isSilenced(code, file)));
    for (const { file } of silenced) this.silenced.add(`${code} ${file}`);
    return modules.filter((it) => !silenced.has(it));
  }

  private causeOf(finding: Finding, inspected: Inspected): SharedFinding {
    const { code, rule, location, fix } = finding;
    // Two configs may each have a rule of the same number.
    const place = rule === undefined ? location : [rule, ruleLocation(inspected.trace, rule)];
    const key = JSON.stringify([this.app, code, isConfigWide(finding) ? '' : place, fix]);
    const known = this.causes.get(key);
    if (known) return known;
    const cause = { ...finding, app: this.app, modules: [] };
    this.causes.set(key, cause);
    this.onNewCause(cause, inspected);
    return cause;
  }

  private explainedIn(app: string | undefined): Explained {
    const known = this.explained.get(app) ?? { places: new Set(), texts: [] };
    this.explained.set(app, known);
    return known;
  }

  private markExplained(finding: Finding, { trace }: Inspected, blamed: Modules): void {
    const { places, texts } = this.explainedIn(this.app);
    const isError = finding.severity === 'error';
    const explainsError = isError && trace.error !== undefined;
    const explainsImport =
      explainsError || (finding.code === 'missing-export' && (isError || !this.hasBuildFailed));
    const unresolved = trace.evidence?.unresolved?.request;
    if (explainsError && unresolved !== undefined) places.add(unresolved);
    const missingLoader = trace.evidence?.missingLoader?.name;
    if (explainsError && missingLoader !== undefined) texts.push(`'${missingLoader}`);
    if (explainsError) texts.push(...trace.steps.flatMap(({ errors }) => errors));
    for (const { file, issuer = '', request } of blamed) {
      if (explainsError || isConfigWide(finding)) places.add(file);
      if (explainsImport) places.add(`${issuer}\n${request}`);
    }
  }
}
