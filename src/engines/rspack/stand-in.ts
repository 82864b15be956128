// Native code makes a request only for an entry or for a module's import. So where a request has an
// issuer, a module of that name is built, whose whole code is that import.
import path from 'node:path';
import { requestForFile } from '../../model/request';
import { isFile } from '../../source/files';
import type { LoaderItem } from '../chain';
import { untracked } from '../recorder/untracked';
import { matchRules, typeRuleOf } from '../rules/match';
import type { Rule } from '../rules/rule';
import type { Compiler } from './api';
import { requestFor } from './loaders';

/** All that decides which module a request leads to. */
export interface ImportSite {
  request: string;
  context: string;
  issuer?: string;
  /** The issuer's module type and layer. */
  issuerType?: string;
  layer?: string;
  dependency?: string;
  attributes?: Record<string, string>;
}

const EXCERPT_LOADER = path.join(__dirname, 'excerpt-loader.js');

/** A loader that gives this code, whatever the file has. There is one at a time. */
export function excerptLoader(compiler: Compiler, code: string): LoaderItem {
  const item = { loader: EXCERPT_LOADER, ident: 'loader-chain-excerpt', options: { code } };
  compiler.__internal__ruleSet.references.set(item.ident, item.options);
  return item;
}

export function standInRequest(file: string, type: string, code: LoaderItem, rules: Rule[]) {
  const exists = untracked(() => isFile(file));
  const match = matchRules(rules, { resource: file, realResource: file, dependency: 'esm' });
  const ruled = typeRuleOf(match, '')?.written.type ?? 'javascript/auto';
  // Naming the type also keeps away the resolve options of the file's rules, so it is a last resort.
  const isAsRuled = exists && [type, ruled].every(isScript);
  const name = isAsRuled ? undefined : `${requestForFile(file)}.webpack[${type}]`;
  return requestFor([code], requestForFile(exists ? file : EXCERPT_LOADER), name);
}

const isScript = (type: unknown) => String(type).startsWith('javascript');

export function importOf({ request, dependency, attributes, issuerType }: ImportSite) {
  const quoted = JSON.stringify(request);
  const url = `new URL(${quoted}, import.meta.url)`;
  if (dependency === 'css-compose') {
    return { type: 'css/module', code: `.a { composes: b from ${quoted} }` };
  }
  if (dependency === 'css-import') return { type: 'css', code: `@import ${quoted};` };
  if (dependency === 'url' && issuerType?.startsWith('css')) {
    return { type: issuerType, code: `a { background: url(${quoted}) }` };
  }
  const forms: Record<string, string> = {
    commonjs: `require(${quoted});`,
    amd: `define([${quoted}], function () {});`,
    url: `use(${url});`,
    worker: `new Worker(${url});`,
  };
  const clause = attributes ? ` with ${JSON.stringify(attributes)}` : '';
  const code = forms[dependency ?? ''] ?? `import * as all from ${quoted}${clause}; use(all);`;
  return { type: 'javascript/auto', code };
}
