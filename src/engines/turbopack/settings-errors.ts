// Turbopack reports an error of a settings file on each module that needs it, with a stack in our own folder.
import path from 'node:path';
import type { SourceLocation } from '../../model/failure';
import { escapeRegExp } from '../../model/format';
import { settingsToolOf } from '../../model/settings';
import { ancestorsOf, namesIn, readText } from '../../source/files';
import { isInside } from '../../source/paths';
import { locateRequest, locationAt } from '../../source/request-position';

const STACK_LINE = /^(\s+\[?at |Require stack:$|- .*[\\/]loader-chain-\w+[\\/])/;

export function withoutStack(message: string): string {
  return message
    .split('\n')
    .filter((line) => !STACK_LINE.test(line))
    .join('\n')
    .replace(/\S*[\\/]loader-chain-\w{6}[\\/]\S*/g, "Turbopack's own code");
}

/** Where the error was thrown in a settings file, or where that file names what the error quotes. */
export function placeInSettings(
  message: string,
  module: string,
  root: string,
): SourceLocation | undefined {
  const files = ancestorsOf(path.dirname(module))
    .filter((folder) => isInside(root, folder))
    .flatMap((folder) =>
      namesIn(folder)
        .filter(settingsToolOf)
        .map((it) => path.join(folder, it)),
    );
  for (const file of files) {
    const tool = settingsToolOf(file)?.name.toLowerCase() ?? '';
    const name = escapeRegExp(path.basename(file));
    const line = new RegExp(`${name}:(\\d+)`).exec(message)?.[1];
    if (line !== undefined) return { file, line: Number(line) };
    // Once a tool has begun its work, its errors are about the module.
    if (!new RegExp(`${name}|init \\(.*transforms/${tool}`).test(message)) continue;
    const [, quoted = ''] = /['"]([^'"\n]+)['"]/.exec(message) ?? [];
    const text = readText(file) ?? '';
    const asKey = text.search(new RegExp(`\\b${escapeRegExp(quoted)}:`));
    return (
      (quoted &&
        (locateRequest(file, quoted) ?? (asKey >= 0 && locationAt(file, text, asKey)))) || { file }
    );
  }
  return undefined;
}
