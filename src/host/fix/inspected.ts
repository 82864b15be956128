import path from 'node:path';
import type { Edit } from '../../model/finding';
import type { InspectJob } from '../../model/job';
import type { Discovery } from '../../model/project';
import type { Trace } from '../../model/trace';

/** A trace, with all that it takes to make it again. */
export interface Inspected {
  discovery: Discovery;
  job: InspectJob;
  trace: Trace;
}

/** The job that shows the same import, once an edit has changed its request. */
export function jobAfter(job: InspectJob, { issuer }: Trace, { request }: Edit): InspectJob {
  return request === undefined || issuer === undefined
    ? job
    : { ...job, request, issuer, context: path.dirname(issuer) };
}

/** The file was found, so it is what the rules make of it that fails. */
export function failsUnderItsRules({ error, resourcePath }: Trace): boolean {
  const hasNoModule = error?.kind === 'resource-not-found' && resourcePath !== '';
  return error?.kind === 'loader' || error?.kind === 'parse' || hasNoModule;
}
