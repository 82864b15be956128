// Imports that are still in a script as it ships, since the bundler did not follow them.
import type { AnyNode } from 'acorn';
import { textOf } from '../../../model/content';
import { isInstalled } from '../../../model/format';
import type { Trace } from '../../../model/trace';
import { stringValue } from '../../../source/literal';
import { dialectOf, parseSource } from '../../../source/syntax';
import { commonJsStatementIn, esStatementIn, isScript, parseAs } from './languages';

/** The text of the first statement that is sure to fail where the script runs. */
export function leftImportIn(trace: Trace): string | undefined {
  const text = textOf(trace.result);
  const statement = inAsset(trace, text) ?? inUnparsedModule(trace, text);
  return statement && text.slice(statement.start, statement.end);
}

/** A browser finds only a URL, or a path with an extension that it can run. */
function inAsset(trace: Trace, text: string): AnyNode | undefined {
  const { moduleType, resourcePath } = trace;
  if (moduleType !== 'asset/resource' || !isScript(trace) || isInstalled(resourcePath)) {
    return undefined;
  }
  return parseSource(text, dialectOf(resourcePath))?.body.find(
    (it) =>
      'source' in it &&
      !/^(import|export) type/.test(text.slice(it.start, it.end)) &&
      /^(?!https?:|\/).(?!.*\.m?js$)/.test(stringValue(it.source) ?? ''),
  );
}

/** Its code is put in a function, where `import` is a syntax error and a page has no files to `require`. */
function inUnparsedModule({ moduleType, evidence }: Trace, text: string): AnyNode | undefined {
  if (!evidence?.isUnparsed || !moduleType.startsWith('javascript')) return undefined;
  const tree = parseAs('module', text) ?? parseAs('script', text);
  const required = evidence.isForServer ? undefined : commonJsStatementIn(tree, ['require']);
  // Electron gives a page a `require` for packages.
  const isForFile = required && /require\(\s*['"]\./.test(text.slice(required.start, required.end));
  return esStatementIn(tree) ?? (isForFile ? required : undefined);
}
