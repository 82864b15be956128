// Helpers that project-wide jobs share for a workspace with several apps.
import path from 'node:path';
import type { BuildReport } from '../../model/build-report';
import { inApp, withApp, type Covered } from '../../model/coverage';
import type { Failure } from '../../model/failure';
import { listed } from '../../model/format';
import type { Discovery } from '../../model/project';
import type { RulesReport } from '../../model/rules-report';

/** The name of the app in `root`. Undefined outside a workspace. */
export function appAt(
  { workspaceRoot }: Pick<Discovery, 'workspaceRoot'>,
  root: string,
): string | undefined {
  if (workspaceRoot === undefined) return undefined;
  return path.relative(workspaceRoot, root).replaceAll(path.sep, '/') || path.basename(root);
}

/** One config's rules, with the names of their build and app. */
export function rulesOfApp<Report extends RulesReport>(
  report: Report,
  build: string | undefined,
  app: string | undefined,
): Report {
  return {
    ...report,
    rules: report.rules.map((it) => ({ ...it, build, app })),
    loaderTimes: report.loaderTimes && inApp(report.loaderTimes, app),
    notices: report.notices.map((it) => withApp(it, { app })),
  };
}

/** Like `rulesOfApp`, for all the lists of a build report. */
export function buildOfApp(
  report: BuildReport,
  build: string | undefined,
  app: string | undefined,
): BuildReport {
  return {
    ...rulesOfApp(report, build, app),
    errors: inApp(report.errors, app),
    warnings: inApp(report.warnings, app),
    chunks: inApp(report.chunks, app),
    modules: inApp(report.modules, app),
  };
}

export function nameOfCovered({ app, setup, root }: Covered): string {
  return app ?? setup?.build ?? root;
}

/**
 * The failure of the first config that failed. With several configs, its message names those that
 * failed.
 */
export function firstFailure(covered: Covered[]): Failure | undefined {
  const failed = covered.filter(({ error }) => error);
  const error = failed[0]?.error;
  if (!error || covered.length === 1 || error.kind === 'cancelled') return error;
  const [first, ...others] = new Set(failed.map(nameOfCovered));
  const alsoFailed = others.length > 0 ? `\n${listed(others)} failed too.` : '';
  return { ...error, message: `In ${first ?? ''}: ${error.message}${alsoFailed}` };
}
