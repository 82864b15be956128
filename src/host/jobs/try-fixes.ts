import fs from 'node:fs';
import path from 'node:path';
import type { Edit, Finding, FindingCode, Trial } from '../../model/finding';
import { listed } from '../../model/format';
import type { InspectJob } from '../../model/job';
import type { Discovery } from '../../model/project';
import { NotEditable } from '../../model/repair';
import { requestForFile } from '../../model/request';
import { allTraces, isHypothetical, type Trace } from '../../model/trace';
import { applyFileEdit } from '../../source/edits/apply';
import { repairsFor } from '../findings';
import { firstLine, unfoundModuleIn } from '../findings/detector';
import { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { inspect } from './inspect';

/** Each trial costs a launch. */
const MOST_FINDINGS_TRIED = 4;

export interface Inspected {
  discovery: Discovery;
  job: InspectJob;
  trace: Trace;
}

/**
 * The trace's findings, each with its trial. An edit is tried in a worker of its own, whose view of
 * the disk has it. `known` holds the trials that need not be made again.
 */
export async function tryFixes(
  dispatcher: Dispatcher,
  inspected: Inspected,
  options: RunOptions = {},
  known = new Map<string, Trial>(),
): Promise<Finding[]> {
  const { trace } = inspected;
  const tried: Finding[] = [];
  for (const [index, finding] of trace.findings.entries()) {
    const refusal = isHypothetical(trace)
      ? 'no build was found to run this chain'
      : index >= MOST_FINDINGS_TRIED &&
        `only the first ${MOST_FINDINGS_TRIED} findings have their fixes tried`;
    const trial = refusal
      ? notTried(refusal)
      : await tryFinding(dispatcher, inspected, finding, options, known);
    tried.push({ ...finding, trial });
  }
  return tried;
}

const notTried = (reason: string): Trial => ({ outcome: 'not-tried', reason });

async function tryFinding(
  dispatcher: Dispatcher,
  inspected: Inspected,
  finding: Finding,
  options: RunOptions,
  known: Map<string, Trial>,
): Promise<Trial> {
  const { trace, job } = inspected;
  const { makeEdit } = await import('../../source/edits');
  const located = allTraces(trace)
    .flatMap(({ rules }) => rules)
    .filter(({ author }) => author === 'user');
  const rules = new Map(
    located.flatMap(({ path, location }) => (location ? [[path, location] as const] : [])),
  );
  let first: Trial | undefined;
  for (const repair of repairsFor(trace, finding)) {
    let trial: Trial;
    try {
      const edit = makeEdit(repair, { config: trace.setup?.config, rules, overlays: job.overlays });
      const key = JSON.stringify([edit, trace.request, job.overlays]);
      trial =
        known.get(key) ??
        judge(edit, finding, trace, await runEdited(dispatcher, inspected, edit, options));
      if (!options.signal?.aborted) known.set(key, trial);
    } catch (error) {
      if (!(error instanceof NotEditable)) throw error;
      trial = notTried(error.message);
    }
    if (trial.outcome === 'works') return trial;
    first ??= trial;
  }
  return (
    first ??
    notTried(finding.needsInstall ? 'it needs an install' : 'it cannot be written as an edit')
  );
}

function runEdited(
  dispatcher: Dispatcher,
  { discovery, job, trace }: Inspected,
  edit: Edit,
  { timeout, signal }: RunOptions,
): Promise<Trace> {
  const edits = edit.files.flatMap((each) => {
    const unsaved = job.overlays?.[each.file];
    const bytes = applyFileEdit(
      each,
      unsaved === undefined ? fs.readFileSync(each.file) : Buffer.from(unsaved, 'base64'),
    );
    if (!bytes) throw new NotEditable(`${each.file} has changed meanwhile`);
    return [[each.file, bytes.toString('base64')] as const];
  });
  const edited = {
    ...jobAfter(job, trace, edit),
    bundle: false,
    inside: false,
    experiments: undefined,
  };
  const importer = edit.files.find(({ file }) => file === trace.issuer)?.file;
  return dispatcher.aside(Object.fromEntries(edits), async (aside) => {
    const run = (each: InspectJob, use?: number) =>
      // With a memory, a use that the edit has merged with another is no error.
      inspect(aside, discovery, 'inspect', each, { timeout, signal, use, memory: {} });
    const after = await run(edited, edit.request ? undefined : trace.uses?.[0]?.number);
    if (importer === undefined || after.error) return after;
    // An inspection takes an importer at its word, and this one's words are new.
    const { error } = await run({
      request: requestForFile(importer),
      context: path.dirname(importer),
      overlays: job.overlays,
    });
    return { ...after, error: error?.kind === 'import' ? undefined : error };
  });
}

/** The job that shows the same import, once an edit has changed its request. */
export function jobAfter(job: InspectJob, { issuer }: Trace, { request }: Edit): InspectJob {
  return request === undefined || issuer === undefined
    ? job
    : { ...job, request, issuer, context: path.dirname(issuer) };
}

function judge(edit: Edit, finding: Finding, before: Trace, after: Trace): Trial {
  const fails = (why: string): Trial => ({
    outcome: 'fails',
    reason: `"${edit.title}" was tried, but ${why}`,
  });
  const missing = missingFor(edit, after);
  if (after.error?.kind === 'cancelled') return notTried('it was cancelled');
  if (missing !== undefined) return notTried(`it needs ${missing}, which is not installed`);
  if (after.error) return fails(`the chain then fails: ${firstLine(after.error.message)}`);

  const count = ({ findings }: Trace, code: FindingCode) =>
    findings.filter((it) => it.code === code).length;
  if (count(after, finding.code) >= count(before, finding.code)) return fails('the finding stays');
  const fresh = after.findings.find(({ code }) => count(after, code) > count(before, code));
  if (fresh) return fails(`something new appears: ${fresh.problem}`);
  const failedUses = ({ uses = [] }: Trace) => uses.slice(1).filter(({ failed }) => failed).length;
  if (failedUses(after) > failedUses(before)) return fails('another use of the file then fails');
  const warningsOf = (trace: Trace) =>
    allTraces(trace).flatMap(({ steps }) => steps.flatMap(({ warnings }) => warnings));
  // A chain that failed never came to its warnings.
  const warning = before.error
    ? undefined
    : warningsOf(after).find((it) => !warningsOf(before).includes(it));
  if (warning !== undefined) return fails(`a loader then warns: ${firstLine(warning)}`);
  if (isHypothetical(after)) return fails('nothing is then found to import the file');

  const names = after.loaders.toReversed().map(({ name }) => name);
  const route = names.length > 0 ? `through ${listed(names)}` : 'with no loader';
  return {
    outcome: 'works',
    edit,
    result: `The finding goes, and the file builds as ${after.moduleType} ${route}.`,
  };
}

/** The loader, or the plugin of a loader, that an edit adds and that is not installed. */
function missingFor({ files }: Edit, after: Trace): string | undefined {
  const [loader] = allTraces(after).flatMap(({ evidence }) => evidence?.missingLoader ?? []);
  const plugin = unfoundModuleIn(after.error?.message ?? '');
  const written = files.flatMap(({ replacements }) => replacements.map(({ text }) => text));
  const isFromEdit = plugin !== undefined && written.some((text) => text.includes(plugin));
  return loader?.name ?? (isFromEdit ? plugin : undefined);
}
