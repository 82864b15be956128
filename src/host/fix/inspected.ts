import path from 'node:path';
import type { Edit } from '../../model/finding';
import type { InspectJob } from '../../model/job';
import type { Build, Discovery } from '../../model/project';
import type { Trace } from '../../model/trace';
import { defaultBuildConfig, type BuildConfig } from '../inspect/plan';

/** A trace, with all that is needed to run its inspection again. */
export interface Inspected {
  discovery: Discovery;
  job: InspectJob;
  trace: Trace;
}

/** The job that inspects the same import after an edit, which may have changed its request. */
export function jobAfter(job: InspectJob, { issuer }: Trace, { request }: Edit): InspectJob {
  return request === undefined || issuer === undefined
    ? job
    : { ...job, request, issuer, context: path.dirname(issuer) };
}

/**
 * True if the file was found, and fails because of the loaders or the module type that the rules
 * give it.
 */
export function failsUnderItsRules({ error, resourcePath, steps }: Trace): boolean {
  const hasNoModule = error?.kind === 'resource-not-found' && resourcePath !== '';
  const hasCrashedLoader = error?.kind === 'crash' && steps.some(({ errors }) => errors.length > 0);
  return error?.kind === 'loader' || error?.kind === 'parse' || hasNoModule || hasCrashedLoader;
}

/** The config in which a trace was made. */
export function buildConfigOf({ discovery, trace: { setup } }: Inspected): BuildConfig {
  const { chosen, alternatives, consumers = [], mode, part } = discovery;
  const [name] = setup?.build?.split(/@\d+(?=\/|$)/) ?? [];
  const isShown = (it: Build) =>
    [it.name, `${it.name}/${setup?.configName ?? ''}`].includes(name ?? '');
  const found =
    [...chosen, ...alternatives.flat(), ...consumers].find(isShown) ??
    defaultBuildConfig(discovery).build;
  // Where no script builds in the mode that the user asked for, that mode was forced on one.
  const isForced = mode !== undefined && found.likelyMode !== mode;
  const { project } = found;
  const build = isForced
    ? { ...found, project: { ...project, overrides: { ...project.overrides, mode } } }
    : found;
  const isFirst = setup?.configName === setup?.configNames?.[0];
  return { build, part: part ?? (isFirst ? undefined : setup?.configName) };
}
