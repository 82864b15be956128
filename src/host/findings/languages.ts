import { parse } from 'acorn';
import { textOf, type Content } from '../../model/content';
import { knownLoader } from '../../model/loaders';
import { blockOf, type Trace } from '../../model/trace';
import { parseSource } from '../../source/syntax';

/** The file's extension. For a block of a Vue component, it is the `lang` in its query. */
export function extensionOf({ resource, resourcePath }: Trace): string {
  const extension = /[?&]lang=(\w+)/.exec(resource) ?? /\.(\w+)$/.exec(resourcePath);
  return extension?.[1]?.toLowerCase() ?? '';
}

export function isScript(trace: Trace): boolean {
  return /^[cm]?[jt]sx?$/.test(extensionOf(trace));
}

export function parsesAs(sourceType: 'module' | 'script', text: string): boolean {
  try {
    parse(text, { ecmaVersion: 'latest', sourceType, allowReturnOutsideFunction: true });
    return true;
  } catch {
    return false;
  }
}

export function hasModuleSyntax(text: string): boolean {
  return /(^|[;}])[ \t]*(import|export)\b|\bmodule\.exports\b|\brequire\(|\bexports\./m.test(text);
}

export function isJsx(text: string): boolean {
  return parseSource(text, 'js') !== undefined && !parsesAs('module', text);
}

/** A word or a number also parses as JavaScript, so it must import or export something too. */
export function isJavaScriptModule(content: Content | undefined): boolean {
  const text = textOf(content);
  return (
    hasModuleSyntax(text) && (parseSource(text, 'js') !== undefined || parsesAs('script', text))
  );
}

/** It turns a file into a module that holds the file, so it belongs in a chain only once. */
export function wrapsItsInput(name: string): boolean {
  const { takes, gives, takesCssModule = false } = knownLoader(name);
  return takesCssModule || (gives === 'JavaScript' && takes !== 'JavaScript');
}

export function isStyleSheet(trace: Trace): boolean {
  return /^(p?css|s[ac]ss|less|styl(us)?)$/.test(extensionOf(trace)) || blockOf(trace) === 'style';
}
