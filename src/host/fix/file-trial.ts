// Tries edits on the file that has a symptom, and then on the rest of the project.
import path from 'node:path';
import type { Edit, Finding, OtherFile, Trial } from '../../model/finding';
import { baseName, listed, listedBriefly, withoutRoot } from '../../model/format';
import { traceAt } from '../../model/pipeline';
import type { Change, Suggestion } from '../../model/suggestion';
import { requestForFile } from '../../model/request';
import { allTraces, type Trace } from '../../model/trace';
import { firstLine, hasNotStarted, unfoundModuleIn } from '../checks/check';
import { placesOf } from '../checks/edits/changes';
import { inspect } from '../inspect/inspect';
import { sourceFilesOf } from '../project/search/project-files';
import type { Dispatcher } from '../workers/dispatcher';
import type { SeenBuild } from './build-effects';
import { candidatesFor, candidatesOf } from './candidates';
import { fileOf } from './snapshot';
import { jobAfter, type Inspected } from './inspected';
import { effectOn, objectionTo, type Objection } from './judge';
import { chainOf, OtherFiles } from './other-files';
import type { ProjectJudge } from './project-judge';
import {
  adds,
  searchForFix,
  type FixAttempt,
  type Lead,
  type AttemptOutcome,
  type FixSearchOptions,
} from './search';

export interface FileTrialOptions extends FixSearchOptions {
  /** A fix must pass on the whole build. Otherwise a sample of the other files is enough. */
  confirms?: boolean;
  isWidespread?: boolean;
}

/** If the whole build takes longer than this, an edit is first tried on the one file. */
const QUICK_BUILD_MS = 10_000;

/** The changes that set a field of the config or of a rule, which shows in a chain at most indirectly. */
const TO_CONFIG_FIELD: Change['type'][] = [
  'set-path',
  'set-field',
  'append-field',
  'append-path',
  'move-field',
  'remove-field',
];

/** Each attempt runs in a new worker that sees its edits, since a config cannot be loaded twice in one process. */
export class FileTrial {
  private listing?: string[];
  private otherFiles?: OtherFiles;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly project: ProjectJudge,
    private readonly inspected: Inspected,
    /** If there is no finding, the symptom is the trace's error. */
    private readonly finding: Finding | undefined,
    private readonly options: FileTrialOptions,
  ) {}

  /** Tries the given suggestions, or else those that are known for the symptom. */
  run(suggestions?: Suggestion[]): Promise<Trial | undefined> {
    const { trace, job } = this.inspected;
    const known = this.leadFor(trace, this.finding);
    const lead: Lead = suggestions
      ? { ...known, candidates: (overlays) => candidatesOf(suggestions, placesOf(trace, overlays)) }
      : known;
    const options = { ...this.options, overlays: job.overlays };
    return searchForFix(lead, (attempt, edit) => this.judge(attempt, edit), options);
  }

  private readonly files = () =>
    (this.listing ??= sourceFilesOf(this.inspected.trace.setup?.root ?? '.'));

  private leadFor(trace: Trace, finding: Finding | undefined): Lead {
    const { files, options } = this;
    const error = trace.error?.message.split('\n')[0];
    return {
      symptom: JSON.stringify([trace.resourcePath, finding?.problem, error, chainOf(trace)]),
      candidates: (overlays) =>
        candidatesFor(trace, finding, { overlays, files, isWidespread: options.isWidespread }),
      rewrite: (suggestion, overlays) => candidatesOf([suggestion], placesOf(trace, overlays)),
    };
  }

  private async judge(attempt: FixAttempt, edit: Edit): Promise<AttemptOutcome> {
    const { dispatcher, project } = this;
    const dropsFile = attempt.steps.some(({ suggestion }) => suggestion.dropsFile);
    const withEdit = <T>(work: (edited: Dispatcher) => Promise<T>) =>
      dispatcher.aside(attempt.results, work);
    if (!this.options.confirms && !dropsFile) {
      return this.asOutcome(await withEdit((edited) => this.judgeAll(edited, attempt, edit)));
    }
    if (!dropsFile && (await project.before()).report.ms > QUICK_BUILD_MS) {
      const own = await withEdit((edited) => this.judgeFile(edited, attempt, edit));
      if (!('after' in own)) return this.asOutcome(own);
    }
    const judgeBuilt = (edited: Dispatcher) => (rebuilt: SeenBuild) =>
      this.judgeAll(edited, attempt, edit, rebuilt);
    return this.asOutcome(
      await withEdit((edited) => project.withRebuilt(edited, judgeBuilt(edited))),
    );
  }

  private asOutcome(judgement: AttemptOutcome | Objection): AttemptOutcome {
    const { trace, finding } = ('uncovered' in judgement && judgement.uncovered) || {};
    return trace && 'why' in judgement
      ? { why: judgement.why, next: this.leadFor(trace, finding) }
      : judgement;
  }

  private async judgeAll(
    edited: Dispatcher,
    attempt: FixAttempt,
    edit: Edit,
    rebuilt?: SeenBuild,
  ): Promise<AttemptOutcome | Objection> {
    const suggestions = attempt.steps.map(({ suggestion }) => suggestion);
    const own =
      rebuilt && suggestions.some(({ dropsFile }) => dropsFile)
        ? this.judgeDropped(rebuilt)
        : await this.judgeFile(edited, attempt, edit);
    if (!('after' in own)) return own;
    const toConfig = await this.project.objectionToConfig(edited, attempt);
    if (toConfig) return toConfig;

    const { after } = own;
    // The modules that the file's loaders request are part of its trace, and have been judged with
    // it.
    const traces = [this.inspected.trace, ...(after ? [after] : [])].flatMap(allTraces);
    const intent = {
      judged: traces.map(({ resourcePath }) => resourcePath),
      loaderForAll: suggestions.find((it) => it.loaderForAll)?.loaderForAll,
      isCertain: suggestions.every((it) => it.isCertain),
    };
    const otherFiles = rebuilt
      ? await this.project.effectOnBuilds(rebuilt, attempt, intent)
      : await this.effectOnSample(edited, attempt, after, intent);
    if (!Array.isArray(otherFiles)) return otherFiles;
    const result = this.describe(await this.traceOfCulprit(edited, after), otherFiles, rebuilt);
    return { result, otherFiles, ...(rebuilt && { isConfirmed: true }) };
  }

  /** `after` is the file's trace with the edit, if the file is still in the build. */
  private async judgeFile(
    edited: Dispatcher,
    { steps, results }: FixAttempt,
    edit: Edit,
  ): Promise<{ after: Trace | undefined } | { missing: string } | Objection> {
    const { discovery, job: given, trace: before } = this.inspected;
    const { timeout, signal } = this.options;
    const job = {
      ...jobAfter(given, before, edit),
      bundle: 'if-it-has-urls' as const,
      inside: false,
      experiments: undefined,
    };
    const use = edit.request ? undefined : before.uses?.[0]?.number;
    // Passing `memory` makes it no error if the edit has merged this use with another.
    const after = await inspect(edited, discovery, 'inspect', job, {
      timeout,
      signal,
      use,
      memory: {},
    });

    const missing = missingFor(edit, after);
    if (missing !== undefined) return { missing };
    const changes = steps.flatMap(({ suggestion }) => suggestion.changes);
    const objection = objectionTo(changes, this.finding, before, after);
    if (objection) return objection;

    const { issuer = '' } = before;
    if (!(issuer in results)) return { after };
    // The edit changed the importer, so check that it still builds.
    const importer = {
      request: requestForFile(issuer),
      context: path.dirname(issuer),
      overlays: job.overlays,
    };
    const { error } = await inspect(edited, discovery, 'inspect', importer, {
      timeout,
      signal,
      isByTextOnly: true,
    });
    return error && error.kind !== 'import'
      ? { why: `its importer then fails: ${firstLine(error.message)}` }
      : { after };
  }

  /** A missing loader fails the importer of its file. The chain to describe is that file's own. */
  private async traceOfCulprit(edited: Dispatcher, after: Trace | undefined) {
    const { discovery, job, trace: before } = this.inspected;
    const { via, error, rawRequest } = traceAt(before, this.finding?.tracePath ?? []) ?? before;
    if (!after || via !== 'import' || error?.kind !== 'loader-not-found') return after;
    const issuer = before.resourcePath;
    const { timeout, signal } = this.options;
    const imported = { request: rawRequest, issuer, context: path.dirname(issuer) };
    const own = await inspect(
      edited,
      discovery,
      'inspect',
      { ...imported, overlays: job.overlays },
      { timeout, signal, isByTextOnly: true },
    );
    return own.error ? after : own;
  }

  private judgeDropped({ report }: SeenBuild): { after: undefined } | Objection {
    const file = this.inspected.trace.resourcePath;
    const stays =
      report.modules.some(({ resourcePath }) => resourcePath === file) ||
      report.errors.some((it) => fileOf(it) === file);
    return stays ? { why: 'the file is still in the build' } : { after: undefined };
  }

  private async effectOnSample(
    edited: Dispatcher,
    { steps, results }: FixAttempt,
    after: Trace | undefined,
    { judged, loaderForAll }: { judged: string[]; loaderForAll?: string },
  ): Promise<Objection | OtherFile[]> {
    const { trace: before, job } = this.inspected;
    const isToSource = Object.keys(results).every(
      (it) => it === before.issuer || it === before.resourcePath,
    );
    // If the config did not load before the edit, there is no earlier output to compare with.
    if (!after || isToSource || hasNotStarted(before)) return [];

    const { timeout, signal } = this.options;
    const own = { judged, files: this.files };
    this.otherFiles ??= new OtherFiles(this.dispatcher, this.project.buildConfig, own, {
      timeout,
      signal,
      overlays: job.overlays,
    });
    const changes = steps.flatMap(({ suggestion }) => suggestion.changes);
    const isInvisibleInChain =
      chainOf(before) === chainOf(after) &&
      !changes.some(({ type }) => TO_CONFIG_FIELD.includes(type));
    const effects: OtherFile[] = [];
    for await (const { file, ...runs } of this.otherFiles.reachedBy(
      edited,
      isInvisibleInChain ? before : undefined,
    )) {
      const effect = effectOn(runs.before, runs.after, loaderForAll);
      if (typeof effect === 'string') effects.push({ file, effect });
      else return { ...effect, why: `${withoutRoot(file, before.setup?.root)} ${effect.why}` };
    }
    return effects;
  }

  private describe(after: Trace | undefined, otherFiles: OtherFile[], rebuilt?: SeenBuild): string {
    const { setup } = this.inspected.trace;
    const file = baseName((after ?? this.inspected.trace).resourcePath) || 'the file';
    const names = after?.loaders.toReversed().map(({ name }) => name) ?? [];
    const route = names.length > 0 ? `through ${listed(names)}` : 'with no loader';
    const whatHappens = after
      ? `builds as ${after.moduleType} ${route}`
      : 'is no longer in the build';
    const having = (wanted: OtherFile['effect']) =>
      listedBriefly(
        otherFiles
          .filter(({ effect }) => effect === wanted)
          .map(({ file }) => withoutRoot(file, setup?.root)),
      );
    const [mended, changed, same] = [having('mended'), having('changed'), having('same')];
    const unseen = listed(rebuilt?.report.notLookedAt ?? []);
    const unrun = listed(this.project.guard.notEvaluated.map(({ name }) => `"${name}"`));
    return [
      `The ${this.finding ? 'finding' : 'error'} is gone, and ${file} ${whatHappens}.`,
      mended && `It also fixes ${mended}.`,
      changed && `It changes the output of ${changed}, where the checks still pass.`,
      same && `It makes no difference to ${same}.`,
      rebuilt
        ? `The whole build was run with the edit, and no output file is lost${unseen && `. Not looked at: ${unseen}`}.`
        : 'Only a sample of the other files was tried with it. Check the project to try it on the whole build.',
      unrun &&
        `It was not tried in ${unrun}, which runs a program that Loader Chain does not know.`,
    ]
      .filter(Boolean)
      .join(' ');
  }
}

/** The loader, preset or add-on that an edit names, and that is not installed. */
function missingFor(edit: Edit, after: Trace): string | undefined {
  const [loader] = allTraces(after).flatMap(({ evidence }) => evidence?.missingLoader ?? []);
  const name = loader?.name ?? unfoundModuleIn(after.error?.message ?? '');
  return name !== undefined && adds(edit, name) ? name : undefined;
}
