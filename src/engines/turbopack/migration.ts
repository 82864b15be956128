// The facts about a file that matter to someone who is moving from webpack.
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { TurbopackEvidence } from '../../model/evidence';
import { isInstalled } from '../../model/format';
import type { Loader } from '../../model/trace';
import { loaderName } from '../recorder/loader-name';
import { displayOptions } from '../recorder/options';
import { matchedUses, matchRules } from '../rules/match';
import type { Rule } from '../rules/rule';
import { canMatchNothing, globOf, matchesGlob } from './rules';
import { isLoaderOf, type Use } from './uses';

export interface Migration {
  folder: string;
  rules: Rule[];
  /** The rules that the config's `webpack()` adds. */
  webpackRules: Rule[];
}

export function migrationEvidence(
  { subject, issuer, runs, expected }: Use,
  ran: Loader[],
  { folder, rules, webpackRules }: Migration,
): TurbopackEvidence {
  const { resource: file = '' } = subject;
  const asImported = {
    ...subject,
    issuer: issuer ?? path.join(folder, 'page.js'),
    dependency: 'esm',
  };
  const missing = matchedUses(matchRules(webpackRules, asImported), asImported).filter(
    (use) =>
      !/[\\/]next[\\/]dist[\\/]|^next-/.test(use.loader) && !ran.some((it) => isLoaderOf(use, it)),
  );
  const isJson = (options: unknown) => isDeepStrictEqual(options, displayOptions(options));
  const idle = rules
    .filter((rule) => canMatchNothing(globOf(rule)))
    .flatMap((rule) =>
      ['./', '**/'].map((start) => ({
        rule: rule.path,
        glob: globOf(rule),
        meant: start + globOf(rule),
      })),
    )
    .find(({ meant }) => matchesGlob(meant, file, folder));
  const [{ rule: last } = {}] = expected;
  const isUnnamed = last && !expected.some(({ rule }) => rule.written.as ?? rule.written.type);
  return {
    onlyInWebpack:
      missing.length > 0
        ? missing.map(({ loader, options }) => ({
            loader: portable(loader, folder),
            options: displayOptions(options),
          }))
        : undefined,
    hasCodeInOptions: missing.some(({ options }) => !isJson(options)) || undefined,
    idleGlob: idle,
    withoutAs: isUnnamed ? { rule: last.path, glob: globOf(last) } : undefined,
    lacking: runs.find(({ error }) => error)?.evidence?.turbopack?.lacking,
  };
}

/** A loader as a config would name it on any machine. */
function portable(loader: string, folder: string): string {
  if (!path.isAbsolute(loader)) return loader;
  if (isInstalled(loader)) return loaderName(loader);
  return path
    .relative(folder, loader)
    .replaceAll(path.sep, '/')
    .replace(/^(?!\.\.\/)/, './');
}
