import path from 'node:path';
import { checkQuery, OutputSearch, type Query } from '../host/find';
import type { Dispatcher } from '../host/workers/dispatcher';
import type { RunOptions } from '../host/workers/orders';
import { rootOf } from '../model/coverage';
import {
  describeAuthor,
  describeFate,
  describeStart,
  findHeadline,
  type FindReport,
  type FoundPlace,
} from '../model/find-report';
import { describeLocation, withoutRoot } from '../model/format';
import type { Discovery } from '../model/project';
import { isFile } from '../source/files';
import { canonicalPath } from '../source/paths';
import { usageError } from './arguments';
import { printCoverage, printFailure, printNotices } from './print-common';
import type { Page } from './terminal';

/** JSON has every place. */
const MOST_PRINTED = 20;

export async function runFind(
  typed: string,
  { cwd, isJson }: { cwd: string; isJson: boolean },
  dispatcher: Dispatcher,
  discovery: Discovery,
  options: RunOptions,
): Promise<FindReport> {
  const startedAt = Date.now();
  const query = queryOf(typed, cwd);
  checkQuery(query);
  const search = await OutputSearch.build(dispatcher, discovery, options);
  try {
    return search.find(query, startedAt, isJson ? Infinity : MOST_PRINTED);
  } finally {
    search.clear();
  }
}

/** A text such as `12:30:45` names no file, and stays a text. */
function queryOf(typed: string, cwd: string): Query {
  const [, name, line, column] = /^(.+):(\d+):(\d+)$/.exec(typed) ?? [];
  if (name === undefined) return typed;
  if (/^https?:\/\//.test(name)) {
    throw usageError(
      'find takes the file on disk, and not its address.',
      `For example: loader-chain find dist/${path.posix.basename(name)}:${line ?? ''}:${column ?? ''}`,
    );
  }
  const file = canonicalPath(path.resolve(cwd, name));
  const isPlace = isFile(file) || /^\S+\.([cm]?js|css|html)$/.test(name);
  return isPlace ? { file, line: Number(line), column: Number(column) } : typed;
}

export function printFound(page: Page, report: FindReport): void {
  const { places, dropped, unlisted, error } = report;
  const root = rootOf(report);
  const printPlace = (place: FoundPlace) => {
    const { file, module = file, isLineEstimate, excerpt } = place;
    page.line();
    page.line(
      ['bold', describeLocation(place, root)],
      ['dim', isLineEstimate ? ' (the line is an estimate)' : ''],
    );
    page.indented(() => {
      const via = module === file ? '' : `, for ${withoutRoot(module, root)}`;
      page.line(`${describeAuthor(place)}${via}; ${describeFate(place)}`);
      if (excerpt !== undefined) page.line(['dim', withoutRoot(excerpt, root)]);
    });
  };
  printCoverage(page, report);
  printNotices(page, [...report.notices, ...describeStart(report, root)]);
  if (error) return printFailure(page, error, root);
  [...places, ...dropped].forEach(printPlace);
  page.line();
  if (unlisted) page.line(['dim', `${unlisted} more are not listed: --json has them all.`]);
  page.line(findHeadline(report));
}
