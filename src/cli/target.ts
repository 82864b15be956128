import fs from 'node:fs';
import path from 'node:path';
import type { InspectJob } from '../model/job';
import { parseRequest, requestForFile, splitResource } from '../model/request';
import { isFile } from '../source/files';
import { canonicalPath } from '../source/paths';
import { usageError, type Arguments } from './arguments';

/** The job for what the user typed, and the folder whose project it belongs to. */
export function targetOf(
  { request, issuer, bundle, inside, json }: Arguments,
  cwd: string,
): { job: InspectJob; folder: string } {
  const issuerPath = issuer === undefined ? undefined : canonicalPath(path.resolve(cwd, issuer));
  const context = issuerPath === undefined ? cwd : path.dirname(issuerPath);
  if (!fs.existsSync(context)) {
    throw usageError(
      `The issuer's folder ${context} does not exist.`,
      'Check the path after --issuer.',
    );
  }
  const named = readAsFile(request, context, cwd);
  return {
    job: {
      request: named?.request ?? request,
      issuer: issuerPath,
      context,
      inside,
      bundle: bundle || (json ? 'if-it-has-urls' : 'if-it-emits'),
    },
    folder: named && issuerPath === undefined ? path.dirname(named.file) : context,
  };
}

/**
 * The request for the existing file that the user's text names, if there is one. To webpack,
 * `src/a.css` is a package and `a#b.css` has a fragment, but to a user both are files.
 */
function readAsFile(
  request: string,
  context: string,
  cwd: string,
): { request: string; file: string } | undefined {
  const { text, start } = parseRequest(request).resource;
  const readings = [
    { before: '', name: request, after: '' },
    { before: request.slice(0, start), name: text, after: '' },
    ...[...text.matchAll(/[?#]/g)].reverse().map(({ index }) => ({
      before: request.slice(0, start),
      name: text.slice(0, index),
      after: text.slice(index),
    })),
  ];
  for (const { before, name, after } of readings.slice(0, 16)) {
    const isBare = !/^\.\.?[\\/]/.test(name) && !path.isAbsolute(name);
    for (const folder of isBare ? [context, cwd] : [context]) {
      const file = canonicalPath(path.resolve(folder, name));
      if (!isFile(file)) continue;
      // A backslash does not make a request relative, though PowerShell completes a path with one.
      const relative = path.isAbsolute(name) ? name : name.replaceAll(path.sep, '/');
      const fromContext = isBare ? `./${relative}` : relative;
      const spelt = folder === context ? fromContext : file;
      return { request: withForwardSlashes(before) + requestForFile(spelt) + after, file };
    }
  }
  return undefined;
}

function withForwardSlashes(loaders: string): string {
  return loaders.replace(/(?<=^|!)\.\.?\\[^!?]*/g, (it) => it.replaceAll(path.sep, '/'));
}

/** Makes an `--entry` absolute: the user names it from `cwd`, and webpack resolves it from `context`. */
export function entryFor(typed: string, cwd: string): string {
  const named = readAsFile(typed, cwd, cwd);
  if (!named) {
    return /^\.\.?[\\/]/.test(typed) || fs.existsSync(typed) ? path.resolve(cwd, typed) : typed;
  }
  const { text, start } = parseRequest(named.request).resource;
  const { query, fragment } = splitResource(text);
  return named.request.slice(0, start) + requestForFile(named.file) + query + fragment;
}
