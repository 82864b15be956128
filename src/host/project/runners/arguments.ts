import { isUnknown, type ShellWord } from '../command';

/**
 * A runner's flags, each group as names separated by spaces. In `filter|F`, `F` is a second name.
 */
export interface FlagTable {
  switches: string;
  /** These take the next word. */
  values: string;
  /** These take the next word, unless it is a flag. */
  optional?: string;
  /** These take all words up to the next flag. */
  lists?: string;
  /** The first operand ends the runner's own arguments. */
  endsAtOperand?: true;
}

export interface RunnerArguments {
  operands: ShellWord[];
  /** What follows `--`. */
  passed: ShellWord[];
  /** The flags that are not in the table, and the words whose values only the shell knows. */
  unknown: ShellWord[];
  has(...names: string[]): boolean;
  valuesOf(...names: string[]): string[];
}

const KINDS = ['switches', 'values', 'optional', 'lists'] as const;
const isFlag = ({ value }: ShellWord) => value.startsWith('-');

/**
 * Parses a runner's arguments. Node's `parseArgs` has no lists and no optional values, and would
 * lose each word's original text.
 */
export function readArguments(words: ShellWord[], table: FlagTable): RunnerArguments {
  const given = new Map<string, string[]>();
  const operands: ShellWord[] = [];
  const unknown: ShellWord[] = [];
  const rest = [...words];
  const takeValues = (kind: (typeof KINDS)[number]) => {
    const beforeFlag = rest.some(isFlag) ? rest.findIndex(isFlag) : rest.length;
    const counts = { switches: 0, values: 1, optional: Math.min(1, beforeFlag), lists: beforeFlag };
    return rest.splice(0, counts[kind]).map(({ value }) => value);
  };

  for (let word = rest.shift(); word && word.value !== '--'; word = rest.shift()) {
    if (isFlag(word)) {
      const [written = '', inline] = word.value.split(/=(.*)/s);
      const flags = flagsIn(written, table);
      if (flags.length === 0) unknown.push(word);
      for (const { name, kind } of flags) {
        const values = inline === undefined ? takeValues(kind) : [inline];
        if (values.some(isUnknown)) unknown.push(word);
        if (kind === 'switches' && inline === 'false') continue;
        given.set(name, [...(given.get(name) ?? []), ...values]);
      }
    } else {
      if (isUnknown(word.value)) unknown.push(word);
      operands.push(word, ...(table.endsAtOperand ? rest.splice(0) : []));
    }
  }
  return {
    operands,
    passed: rest,
    unknown,
    has: (...names) => names.some((it) => given.has(it)),
    valuesOf: (...names) => names.flatMap((it) => given.get(it) ?? []),
  };
}

/**
 * The flags that one word stands for: `-Apt` is three, and `--skipNxCache` is `--skip-nx-cache`.
 * Empty if any is unknown.
 */
function flagsIn(written: string, table: FlagTable) {
  const names = written.startsWith('--')
    ? [written.slice(2).replace(/[A-Z]/g, (it) => `-${it.toLowerCase()}`)]
    : written.slice(1).split('');
  const known = KINDS.flatMap((kind) =>
    (table[kind]?.split(/\s+/) ?? []).map((entry) => {
      const spellings = entry.split('|');
      return { kind, spellings, name: spellings[0] ?? '' };
    }),
  );
  const flags = names.flatMap((it) => known.find(({ spellings }) => spellings.includes(it)) ?? []);
  return flags.length === names.length ? flags : [];
}
