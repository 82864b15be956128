// An inspection can only suspect that a file's syntax is too new. A whole build tells whether that
// syntax is in the output.
import type { Finding } from '../../model/finding';
import { silencerFor } from '../checks/silenced';
import { BuildSyntax } from '../checks/syntax/build-syntax';
import type { Dispatcher } from '../workers/dispatcher';
import { buildConfigOf, type Inspected } from './inspected';
import { ProjectJudge } from './project-judge';
import type { FixSearchOptions } from './search';
import { confirmTooNew, tryOnTooNew } from './syntax-too-new';

/** The finding for the inspected file, with its trial unless it is silenced. */
export async function findInWholeBuild(
  dispatcher: Dispatcher,
  inspected: Inspected,
  options: FixSearchOptions,
): Promise<{ finding?: Finding }> {
  const { discovery, trace } = inspected;
  const buildConfig = buildConfigOf(inspected);
  const checked = discovery.chosen.includes(buildConfig.build)
    ? discovery.chosen
    : [buildConfig.build];
  const builds = { checked, listed: discovery.listed };
  const project = new ProjectJudge(dispatcher, buildConfig, builds, options);
  try {
    const built = await project.before();
    const syntax = built.report.error ? undefined : await BuildSyntax.of(built);
    const tooNew = (syntax ? await confirmTooNew(syntax, project) : []).find(
      ({ finding, isWrittenLater }) =>
        !isWrittenLater && finding.modules.some(({ file }) => file === trace.resourcePath),
    );
    if (!tooNew) return {};
    const finding: Finding & { modules?: unknown } = { ...tooNew.finding };
    delete finding.modules;
    if (silencerFor(buildConfig.build.project.root)(finding.code, trace.resourcePath)) {
      return { finding };
    }
    return {
      finding: { ...finding, trial: await tryOnTooNew(dispatcher, project, tooNew, options) },
    };
  } finally {
    project.clear();
  }
}
