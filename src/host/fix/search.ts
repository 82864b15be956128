import path from 'node:path';
import type { Edit, Finding, OtherFile, Trial } from '../../model/finding';
import { listed, plural, withoutRoot } from '../../model/format';
import { LIMITS } from '../../model/limits';
import { requestForFile } from '../../model/request';
import { allTraces, type Trace } from '../../model/trace';
import { joinEdits, resultsOf } from '../../source/edits';
import { firstLine, hasNotStarted, unfoundModuleIn } from '../checks/check';
import { inspect, type SearchMemory } from '../inspect/inspect';
import { firstSite } from '../inspect/plan';
import { sourceFilesOf } from '../project/search/project-files';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { candidatesFor, type Candidate } from './candidates';
import { jobAfter, type Inspected } from './inspected';
import { effectOn, objectionTo, type Objection } from './judge';
import { chainOf, OtherFiles } from './other-files';

/** Edits that are tried together, each made for the files as the one before left them. */
interface Attempt {
  steps: Candidate[];
  /** The files that they change, as base64. */
  results: Record<string, string>;
  /** The symptoms that the steps were made for. One that comes back is no progress. */
  symptoms: string[];
}

type Verdict = Objection | { missing: string } | { after: Trace; otherFiles: OtherFile[] };

const notTried = (reason: string): Trial => ({ outcome: 'not-tried', reason });

/**
 * Looks for the edit that cures one symptom. Each attempt runs in a new worker, whose view of the
 * disk has its edits, since a config cannot be loaded twice in one process.
 */
export class FixSearch {
  private readonly queue: Attempt[] = [];
  private readonly seen = new Set<string>();
  private listing?: string[];
  private otherFiles?: OtherFiles;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly inspected: Inspected,
    /** Without one, the symptom is the trace's error. */
    private readonly finding: Finding | undefined,
    private readonly options: RunOptions,
  ) {}

  /** Nothing where there was no edit to try, nor a reason why not. */
  async run(): Promise<Trial | undefined> {
    const { signal, onProgress } = this.options;
    const deadline = Date.now() + LIMITS.fixSearchSeconds * 1000;
    const refusal = this.extend(
      { steps: [], results: {}, symptoms: [] },
      this.inspected.trace,
      this.finding,
    );
    const setbacks: { outcome: 'fails' | 'not-tried'; reason: string }[] = [];
    const missing = new Set<string>();

    for (let count = 0, attempt = this.queue.shift(); attempt; attempt = this.queue.shift()) {
      const edit = joinEdits(
        attempt.steps.map((it) => it.edit),
        attempt.results,
        this.inspected.job.overlays,
      );
      if ([...missing].some((name) => adds(edit, name))) continue;
      if (count === LIMITS.fixTrials || Date.now() > deadline) {
        setbacks.push({
          outcome: 'fails',
          reason: `The search stopped after ${plural(count, 'trial')}`,
        });
        break;
      }
      count++;
      onProgress?.({ activity: 'Trying a fix', message: edit.title });
      const verdict = await this.dispatcher.aside(attempt.results, (edited) =>
        this.judge(edited, attempt, edit),
      );
      if (signal?.aborted) return notTried('it was cancelled');
      if ('after' in verdict) return this.success(edit, verdict.after, verdict.otherFiles);
      if ('missing' in verdict) {
        missing.add(verdict.missing);
        const subject = setbacks.length === 0 ? 'it' : 'Another edit';
        const reason = `${subject} needs ${verdict.missing}, which is not installed`;
        setbacks.push({ outcome: 'not-tried', reason });
        continue;
      }
      setbacks.push({ outcome: 'fails', reason: `"${edit.title}" was tried, but ${verdict.why}` });
      if (verdict.uncovered && attempt.steps.length < LIMITS.editsInFix) {
        this.extend(attempt, verdict.uncovered.trace, verdict.uncovered.finding);
      }
    }
    const [first, ...others] = setbacks;
    if (!first) return refusal === undefined ? undefined : notTried(refusal);
    const otherAttempts = others.map(({ reason }) => reason);
    return others.length > 0 ? { ...first, otherAttempts } : first;
  }

  private readonly files = () =>
    (this.listing ??= sourceFilesOf(this.inspected.trace.setup?.root ?? '.'));

  /** Queues each next step for a symptom. Gives the reason if a repair could not be written. */
  private extend(before: Attempt, trace: Trace, finding: Finding | undefined): string | undefined {
    const symptom = JSON.stringify([
      trace.resourcePath,
      finding?.problem,
      trace.error?.message.split('\n')[0],
      chainOf(trace),
    ]);
    if (before.symptoms.includes(symptom)) return undefined;
    const overlays = { ...this.inspected.job.overlays, ...before.results };
    const { candidates, refusal } = candidatesFor(trace, finding, { overlays, files: this.files });

    for (const candidate of candidates) {
      const results = { ...before.results, ...resultsOf(candidate.edit, overlays) };
      const key = JSON.stringify(Object.entries(results).sort());
      if (this.seen.has(key)) continue;
      this.seen.add(key);
      this.queue.push({
        steps: [...before.steps, candidate],
        results,
        symptoms: [...before.symptoms, symptom],
      });
    }
    // Mending comes before adding, and then the fewer edits the better. The sort keeps the order of equals.
    const rank = ({ steps }: Attempt) =>
      steps.length + (steps.some(({ repair }) => repair.isLastResort) ? LIMITS.editsInFix : 0);
    this.queue.sort((a, b) => rank(a) - rank(b));
    return refusal;
  }

  private async judge(
    edited: Dispatcher,
    { steps, results }: Attempt,
    edit: Edit,
  ): Promise<Verdict> {
    const { discovery, job: given, trace: before } = this.inspected;
    const { timeout, signal } = this.options;
    const job = {
      ...jobAfter(given, before, edit),
      bundle: 'if-it-has-urls' as const,
      inside: false,
      experiments: undefined,
    };
    // With a memory, a use that the edit has merged with another is no error.
    const memory: SearchMemory = {};
    const use = edit.request ? undefined : before.uses?.[0]?.number;
    const after = await inspect(edited, discovery, 'inspect', job, {
      timeout,
      signal,
      use,
      memory,
    });

    const missing = missingFor(edit, after);
    if (missing !== undefined) return { missing };
    const changes = steps.flatMap(({ repair }) => repair.changes);
    const objection = objectionTo(changes, this.finding, before, after);
    if (objection) return objection;

    const { issuer = '' } = before;
    if (issuer in results) {
      // An inspection takes an importer at its word, and this one's words are new.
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
      if (error && error.kind !== 'import') {
        return { why: `its importer then fails: ${firstLine(error.message)}` };
      }
    }
    const otherFiles: OtherFile[] = [];
    const isToSource = Object.keys(results).every(
      (it) => it === issuer || it === before.resourcePath,
    );
    // With a config that does not load, no file came out in any way before.
    if (isToSource || hasNotStarted(before)) return { after, otherFiles };

    const site = memory.survey?.uses[(use ?? 1) - 1]?.site ?? firstSite(memory.plan ?? discovery);
    // What its loaders request is a part of its own trace, and has been judged with it.
    const own = {
      judged: allTraces(after).map(({ resourcePath }) => resourcePath),
      files: this.files,
    };
    this.otherFiles ??= new OtherFiles(this.dispatcher, site, own, {
      timeout,
      signal,
      overlays: job.overlays,
    });
    const wanted = steps.find(({ repair }) => repair.loaderForAll)?.repair.loaderForAll;
    const isHidden =
      chainOf(before) === chainOf(after) && !changes.some(({ type }) => /path|field/.test(type));
    for await (const { file, ...runs } of this.otherFiles.reachedBy(
      edited,
      isHidden ? before : undefined,
    )) {
      const effect = effectOn(runs.before, runs.after, wanted);
      if (typeof effect === 'string') otherFiles.push({ file, effect });
      else return { ...effect, why: `${withoutRoot(file, before.setup?.root)} ${effect.why}` };
    }
    return { after, otherFiles };
  }

  private success(edit: Edit, after: Trace, otherFiles: OtherFile[]): Trial {
    const names = after.loaders.toReversed().map(({ name }) => name);
    const route = names.length > 0 ? `through ${listed(names)}` : 'with no loader';
    const having = (wanted: OtherFile['effect']) =>
      otherFiles
        .filter(({ effect }) => effect === wanted)
        .map(({ file }) => withoutRoot(file, after.setup?.root));
    const [mended, changed, same] = [having('mended'), having('changed'), having('same')];
    const result = [
      `The ${this.finding ? 'finding' : 'error'} goes, and the file builds as ${after.moduleType} ${route}.`,
      mended.length > 0 && `It also mends ${listed(mended)}.`,
      changed.length > 0 &&
        `It changes the output of ${listed(changed)}, where the checks still pass.`,
      same.length > 0 && `It makes no difference to ${listed(same)}.`,
    ];
    return { outcome: 'works', edit, otherFiles, result: result.filter(Boolean).join(' ') };
  }
}

function adds({ files }: Edit, name: string): boolean {
  const has = (sign: string) =>
    files.some(({ diff }) => diff.some((it) => it.startsWith(sign) && it.includes(name)));
  return has('+') && !has('-');
}

/** The loader, preset or add-on that an edit names, and that is not installed. */
function missingFor(edit: Edit, after: Trace): string | undefined {
  const [loader] = allTraces(after).flatMap(({ evidence }) => evidence?.missingLoader ?? []);
  const name = loader?.name ?? unfoundModuleIn(after.error?.message ?? '');
  return name !== undefined && adds(edit, name) ? name : undefined;
}
