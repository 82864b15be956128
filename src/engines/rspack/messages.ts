import { cleanMessage } from '../recorder/capture';

/** An error of Rspack's, without the tree that it draws round it, and without a stack. */
export function plainMessage(error: unknown): string {
  return cleanMessage(error)
    .replace(/^(?: {2})?(?:[├╰]─▶|│) ?/gm, '')
    .replace(/^\s*[×⚠] +/gm, '')
    .replace(/\n[\s│]+at .*(:\d+:\d+|<anonymous>|index \d+)\)?$/gm, '')
    .replace(/[\s│]+$/, '');
}

/** Rspack has the stack of a loader's error in its message. */
export const stackIn = (error: unknown): string => cleanMessage(error).replaceAll('│', ' ');

/** Rspack's heading names the chain's first loader, whichever has failed. */
export const causeIn = (message: string): string =>
  message.replace(/^Module build failed.*\n\s*/, '');

export function isUnresolved(message: string): boolean {
  return /^(Module not found|(Unable to|Can't) resolve loader)/.test(message);
}

/** Whether it is this file or loader that the message says was not found. */
export function saysUnresolved(message: string, name: string): boolean {
  const openings = ["resolve '", "resolve loader '", 'resolve loader '];
  return isUnresolved(message) && openings.some((it) => message.includes(it + name));
}

/** Whether it is this builtin whose options the message rejects. */
export function saysRejected(message: string, name: string): boolean {
  return message.includes(`parse ${name} options`);
}

/** The first place that a code frame in the message points at. */
export function positionIn(message: string): { line: number; column?: number } | undefined {
  const [, line, column] = /(?:╭─|,-)\[(?:.*?:)?(\d+):(\d+)\]/.exec(message) ?? [];
  // A frame of one line has no heading.
  const only = line ?? /╭─+\n\s*(\d+) │/.exec(message)?.[1];
  if (only === undefined) return undefined;
  return { line: Number(only), column: column === undefined ? undefined : Number(column) || 1 };
}

/** An import of a name that its module does not export. */
export function isLinkingError({ name, message }: { name: string; message: string }): boolean {
  return /Linking/.test(name + message);
}
