import type { BuildReport } from '../../model/build-report';
import type { Failure } from '../../model/failure';
import type { Project } from '../../model/project';
import type { EvaluatedConfig, Opened } from '../../model/protocol';
import type { Refusal } from './refusal';

/** The result of building one config in memory. */
export interface Checked {
  report: BuildReport;
  opened?: Opened;
  /** Present only if the record was asked to keep the assets. */
  evaluated?: EvaluatedConfig[];
  /** Set if the project's command failed, so that we loaded the config file ourselves. */
  commandFailure?: Failure;
  refusal?: Refusal;
}

/**
 * A command may call the bundler several times, and the calls before the wanted one normally build
 * nothing. But a later call may need their files, as the modern bundle of Vue CLI does. So if it
 * fails, it is built again after real earlier calls.
 */
export async function withEarlierCallsIfNeeded(
  project: Project,
  build: (project: Project) => Promise<Checked>,
): Promise<Checked> {
  const alone = await build(project);
  const { launch } = project;
  const { error } = alone.report;
  if (!launch?.call || !error || !alone.opened || error.kind === 'cancelled') return alone;
  const retried = await build({ ...project, launch: { ...launch, buildsEarlierCalls: true } });
  if (retried.opened && !retried.commandFailure) return retried;
  // The second try has emptied the record, which is needed to explain the modules that failed.
  if (alone.report.errors.length > 0) return build(project);
  const hint =
    'The command runs the bundler more than once, and an earlier run fails. This error may only mean that the files of that run are missing.';
  return { ...alone, report: { ...alone.report, error: { ...error, hint } } };
}
