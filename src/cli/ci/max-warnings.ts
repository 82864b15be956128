import { countWarnings, type CheckReport } from '../../model/check-report';
import type { Failure } from '../../model/failure';
import { plural } from '../../model/format';

/** The failure of a check that has more warnings than `--max-warnings` allows. */
export function tooManyWarnings(report: CheckReport, allowed = Infinity): Failure | undefined {
  const count = countWarnings(report);
  if (count <= allowed) return undefined;
  return {
    kind: 'build',
    code: 'too-many-warnings',
    message: `Found ${plural(count, 'warning')} in ${plural(report.moduleCount, 'module')}, and --max-warnings allows ${allowed}.`,
  };
}
