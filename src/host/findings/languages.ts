import { parse } from 'acorn';
import { textOf, type Content } from '../../model/content';
import { blockOf, type Trace } from '../../model/trace';
import { parseSource } from '../../source/syntax';

/** A Vue block names its language in its query. */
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

/** What the common loaders read and write. A loader that is not listed is judged by what it did. */
const KNOWN: Record<string, { reads: string; writes: string; extensions?: string[] }> = {
  'sass-loader': { reads: 'Sass', writes: 'CSS', extensions: ['scss', 'sass'] },
  'less-loader': { reads: 'Less', writes: 'CSS', extensions: ['less'] },
  'stylus-loader': { reads: 'Stylus', writes: 'CSS', extensions: ['styl', 'stylus'] },
  'postcss-loader': { reads: 'CSS', writes: 'CSS' },
  'resolve-url-loader': { reads: 'CSS', writes: 'CSS' },
  'css-loader': { reads: 'CSS', writes: 'JavaScript', extensions: ['css', 'pcss'] },
  'markdown-loader': { reads: 'Markdown', writes: 'HTML', extensions: ['md'] },
  'pug-plain-loader': { reads: 'Pug', writes: 'HTML', extensions: ['pug'] },
  'html-loader': { reads: 'HTML', writes: 'JavaScript', extensions: ['html'] },
  'vue-loader': { reads: 'a Vue component', writes: 'JavaScript', extensions: ['vue'] },
  'yaml-loader': { reads: 'YAML', writes: 'JavaScript', extensions: ['yaml', 'yml'] },
  'ts-loader': {
    reads: 'JavaScript',
    writes: 'JavaScript',
    extensions: ['ts', 'tsx', 'mts', 'cts'],
  },
  'babel-loader': { reads: 'JavaScript', writes: 'JavaScript', extensions: ['jsx'] },
  'swc-loader': { reads: 'JavaScript', writes: 'JavaScript' },
  'esbuild-loader': { reads: 'JavaScript', writes: 'JavaScript' },
  'raw-loader': { reads: 'anything', writes: 'JavaScript' },
  'file-loader': { reads: 'anything', writes: 'JavaScript' },
  'url-loader': { reads: 'anything', writes: 'JavaScript' },
};

export function knownLoader(name: string) {
  return Object.hasOwn(KNOWN, name) ? KNOWN[name] : undefined;
}

export function usualLoaderFor(extension: string): string | undefined {
  return Object.keys(KNOWN).find((name) => KNOWN[name]?.extensions?.includes(extension));
}

/** It turns a file into a module that holds the file, so it belongs in a chain only once. */
export function wrapsItsInput(name: string): boolean {
  const known = knownLoader(name);
  if (known) return known.writes === 'JavaScript' && known.reads !== 'JavaScript';
  return takesCssModule(name);
}

/** It works on the module that css-loader makes, so it must be listed before that. */
export function takesCssModule(name: string): boolean {
  return /^((vue-)?style|to-string|extract)-loader$|^mini-css-extract-plugin$/.test(name);
}

export function isStyleSheet(trace: Trace): boolean {
  return /^(p?css|s[ac]ss|less|styl(us)?)$/.test(extensionOf(trace)) || blockOf(trace) === 'style';
}
