import type { Command } from '../command';

/** A script's text with a slot for each command that starts a program. */
export type Template = string | Command | Template[] | Sequence;

/** Commands that run one after another, so that those after the last one we need can be cut off. */
interface Sequence {
  sequence: Template[];
}

export function commandsIn(template: Template): Command[] {
  if (typeof template === 'string') return [];
  if (Array.isArray(template)) return template.flatMap(commandsIn);
  return 'sequence' in template ? commandsIn(template.sequence) : [template];
}

/**
 * Turns a template into shell text. A command that is not kept becomes `:`, which does nothing and
 * succeeds.
 */
export function fill(template: Template, kept: Map<Command, string>): string {
  if (typeof template === 'string') return template;
  if (Array.isArray(template)) return template.map((it) => fill(it, kept)).join('');
  if (!('sequence' in template)) return kept.get(template) ?? ':';
  const { sequence } = template;
  const last = sequence.findLastIndex((it) => commandsIn(it).some((each) => kept.has(each)));
  return fill(last < 0 ? sequence : sequence.slice(0, last + 1), kept);
}
