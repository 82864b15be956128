// Groups the differences between two builds, and says what each group is.
import path from 'node:path';
import { structuredPatch } from 'diff';
import type { DiffEntry } from '../../model/diff-report';
import { plural } from '../../model/format';
import { groupBy } from '../../model/lists';
import { firstLine } from '../checks/check';
import { plainTextIn, type AssetDifference } from '../fix/compare-assets';
import {
  withoutRuleNumbers,
  type BuildDifference,
  type ModuleDifference,
} from '../fix/compare-builds';
import type { FileSnapshot, ModuleSnapshot, BuildSnapshot } from '../fix/snapshot';

const MOST_LINES = 8;
const MOST_COLUMNS = 140;
/** The order in which entries are listed. `undefined` stands for an entry of assets. */
const ENTRY_ORDER: (ModuleDifference['change'] | undefined)[] = [
  'fails',
  'output',
  'mended',
  'removed',
  'added',
  undefined,
  'layout',
];

export interface DetailedDiffEntry extends DiffEntry {
  modules: ModuleDifference[];
  assets: AssetDifference[];
}

interface StepDifference {
  step?: string;
  /** Equal for modules that differ in the same way. */
  kind: string;
  texts(): [old: string, now: string];
}

export function entriesOf(
  { modules, assets }: BuildDifference,
  before: BuildSnapshot,
  after: BuildSnapshot,
): DetailedDiffEntry[] {
  const described = modules
    .filter(({ follows }) => !follows)
    .map((it) => ({ ...it, ...firstStepThatDiffers(it, before, after) }));
  const ofModules = groupBy(described, (it) =>
    [it.change, it.step, path.extname(it.file), it.kind].join(),
  ).map(([, group]): DetailedDiffEntry => {
    const [first] = group;
    const fileIn = (file: string) => after.files.get(file) ?? before.files.get(file);
    const error = (first.change === 'mended' ? before : after).files.get(first.file)?.error;
    return {
      summary: describeModules(group.length, first.change, first.step),
      files: group.map(({ file }) => file),
      importers: group.map(({ file }) => {
        const { importers = [] } = fileIn(file) ?? {};
        return (
          importers.find((it) => it.issuer !== file && !it.isFromSameFile) ?? {
            request: file,
            context: path.dirname(file),
          }
        );
      }),
      step: first.step,
      diff:
        error === undefined
          ? shortDiff(...first.texts())
          : [(first.change === 'mended' ? '-' : '+') + causeIn(error)],
      causes: [],
      modules: group,
      assets: [],
    };
  });
  const listed = assets.filter(({ follows }) => !follows);
  const ofAssets = groupBy(
    listed,
    ({ change, old, now }) => change + path.extname((now ?? old)?.name ?? ''),
  ).map(([, group]): DetailedDiffEntry => {
    const [{ change, old, now }] = group;
    const verb = { added: 'added', removed: 'removed', renamed: 'renamed', content: 'changed' }[
      change
    ];
    const isMoved = old?.name === now?.name;
    const nameOf = (it: typeof old) =>
      isMoved ? path.join(it?.folder ?? '', it?.name ?? '') : (it?.name ?? '');
    const texts =
      old &&
      now &&
      (change === 'content'
        ? [plainTextIn(before)(old), plainTextIn(after)(now)]
        : [nameOf(old), nameOf(now)]);
    return {
      summary: `${plural(group.length, 'asset')} ${group.length > 1 ? 'are' : 'is'} ${verb}.`,
      files: group.map((it) => (it.now ?? it.old)?.name ?? ''),
      diff: texts ? shortDiff(texts[0] ?? '', texts[1] ?? '') : [],
      causes: [],
      modules: [],
      assets: group,
    };
  });
  const rank = ({ modules: [first] }: DetailedDiffEntry) => ENTRY_ORDER.indexOf(first?.change);
  return [...ofModules, ...ofAssets].sort((a, b) => rank(a) - rank(b));
}

/**
 * The line of an error that states the cause. The bundler's first line only says which loader
 * failed.
 */
const causeIn = (error: string) =>
  firstLine(error.replace(/^Module (build failed|Error) \(from .*\n/, ''));

function describeModules(
  count: number,
  change: ModuleDifference['change'],
  step: string | undefined,
): string {
  const [subject, s] = [plural(count, 'module'), count > 1 ? '' : 's'];
  const at = step === undefined ? '' : `, from ${step} on`;
  return {
    output: `${subject} come${s} out differently${at}.`,
    layout: `${subject} differ${s} only in layout or comments${at}.`,
    fails: `${subject} now fail${s}.`,
    mended: `${subject} no longer fail${s}.`,
    added: `${subject} ${count > 1 ? 'are' : 'is'} new in the build.`,
    removed: `${subject} ${count > 1 ? 'are' : 'is'} no longer in the build.`,
  }[change];
}

function firstStepThatDiffers(
  { file }: ModuleDifference,
  before: BuildSnapshot,
  after: BuildSnapshot,
): StepDifference {
  const oldText = (hash?: string) => withoutRuleNumbers(before.textOf(hash));
  const newText = (hash?: string) => withoutRuleNumbers(after.textOf(hash));
  const [was, is] = [before.files.get(file), after.files.get(file)];
  const old = innermostNotIn(was, oldText, is, newText);
  const now = innermostNotIn(is, newText, was, oldText);
  if (!old || !now) return { kind: '', texts: () => ['', ''] };
  const chainOf = ({ type, steps }: ModuleSnapshot) => [
    type,
    steps.map(({ name, options }) => [name, options]),
  ];
  const kind = JSON.stringify([chainOf(old), chainOf(now)]);
  const found = (step: string | undefined, a?: string, b?: string): StepDifference => ({
    step,
    kind,
    texts: () => [oldText(a), newText(b)],
  });
  if (oldText(old.source) !== newText(now.source)) {
    return found('the source', old.source, now.source);
  }

  // Walk both chains in step. A loader that only one chain has is skipped, unless it changes the
  // output.
  const [left, right] = [[...old.steps], [...now.steps]];
  let [a, b] = [old.source, now.source];
  while (left.length + right.length > 0) {
    const isDropped = left[0] && !right.some(({ name }) => name === left[0]?.name);
    const isNew = right[0] && !left.some(({ name }) => name === right[0]?.name);
    const theirs = isNew && !isDropped ? undefined : left.shift();
    const ours = isDropped && !isNew ? undefined : right.shift();
    if (theirs) a = theirs.output;
    if (ours) b = ours.output;
    if (oldText(a) !== newText(b)) return found((ours ?? theirs)?.name, a, b);
  }
  return old.type === now.type
    ? found(undefined, old.result, now.result)
    : { kind, texts: () => [`type: ${old.type}`, `type: ${now.type}`] };
}

/** Among a file's modules that the other build lacks, the one with the most steps. */
function innermostNotIn(
  own: FileSnapshot | undefined,
  ownText: (hash?: string) => string,
  other: FileSnapshot | undefined,
  otherText: (hash?: string) => string,
): ModuleSnapshot | undefined {
  const theirs = new Set(other?.modules.map(({ type, result }) => type + otherText(result)));
  const bySteps = own?.modules.toSorted((a, b) => b.steps.length - a.steps.length) ?? [];
  return bySteps.find(({ type, result }) => !theirs.has(type + ownText(result))) ?? bySteps[0];
}

/** The first changed lines. A long line is cut so that the start of the difference is visible. */
function shortDiff(old: string, now: string): string[] {
  const patch = structuredPatch('', '', `${old}\n`, `${now}\n`, '', '', {
    context: 0,
    timeout: 1000,
  });
  const lines = patch?.hunks.flatMap((it) => it.lines) ?? [`-${old}`, `+${now}`];
  const [removed = '', added = ''] = ['-', '+'].map((sign) =>
    lines.find((it) => it.startsWith(sign)),
  );
  let common = 1;
  while (common < removed.length && removed[common] === added[common]) common++;
  const start = common > MOST_COLUMNS / 2 ? common - MOST_COLUMNS / 4 : 1;
  const cut = (line: string) => {
    const from = line === removed || line === added ? start : 1;
    const text = line.slice(from, from + MOST_COLUMNS).replace(/[\r\n][^]*/, '');
    return `${line.charAt(0)}${from > 1 ? '…' : ''}${text}${line.length > from + MOST_COLUMNS ? '…' : ''}`;
  };
  const some = (sign: string) => lines.filter((it) => it.startsWith(sign)).slice(0, MOST_LINES / 2);
  return (lines.length > MOST_LINES ? [...some('-'), ...some('+')] : lines).map(cut);
}
