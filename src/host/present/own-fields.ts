// The fields of a trace that hold our own codes and names, and none of the user's data. Code
// depends on their values, so they are never masked.
import type { Trace } from '../../model/trace';

type IsWord<Value> = [Value] extends [string] ? (string extends Value ? false : true) : false;

/** The names of the fields, at any depth, whose value is one of a fixed set of words. */
type WordField<Value> = Value extends (infer Item)[]
  ? WordField<Item>
  : Value extends object
    ? {
        [Key in keyof Value]-?: Key extends 'children'
          ? never
          : IsWord<NonNullable<Value[Key]>> extends true
            ? Key
            : WordField<Value[Key]>;
      }[keyof Value]
    : never;

/**
 * Every field whose value is one of a fixed set of words, so that a new one fails to compile until
 * it is listed. The engine's `name` is in `NAMES` instead, since other names are user data.
 */
const WORDS: Record<Exclude<WordField<Trace>, 'name'>, true> = {
  author: true,
  awaiting: true,
  code: true,
  effect: true,
  enforce: true,
  form: true,
  how: true,
  kind: true,
  namedBy: true,
  noStep: true,
  origin: true,
  outcome: true,
  packageManager: true,
  phase: true,
  present: true,
  severity: true,
  source: true,
  standing: true,
  status: true,
  via: true,
};

/** Names, versions and references. Each is `field`, `owner.field`, or `owner.*` for all its fields. */
const NAMES = new Set(
  `moduleType rule typeRule catchAllRules docs digest optionDigests.* engine.* package.* peers.*
  loaders.name loaders.path inside.name details.summary rules.path rules.type rules.loaders
  uses.loaders uses.build uses.dependency uses.layer uses.role uses.plugin
  setup.mode setup.nodeEnv setup.tool setup.script setup.build setup.builds`.split(/\s+/),
);

/** `owner` is the name of the parent field: `engine` for `engine.name`, and `loaders` for `loaders[0].name`. */
export function isOwnField(owner: string, field: string): boolean {
  return (
    Object.hasOwn(WORDS, field) ||
    [field, `${owner}.${field}`, `${owner}.*`].some((it) => NAMES.has(it))
  );
}
