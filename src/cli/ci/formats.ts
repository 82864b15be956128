import type { CheckReport } from '../../model/check-report';
import { rootOf } from '../../model/coverage';
import { canonicalPath } from '../../source/paths';
import { formatGithub } from './github';
import { repositoryRoot } from './repository';
import { formatSarif } from './sarif';

const FORMATTERS = { github: formatGithub, sarif: formatSarif };
export type CiFormat = keyof typeof FORMATTERS;

export function formatForCi(format: CiFormat, report: CheckReport): string {
  return FORMATTERS[format](report, repositoryRoot(canonicalPath(process.cwd()), rootOf(report)));
}
