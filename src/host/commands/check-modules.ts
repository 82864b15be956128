import path from 'node:path';
import type { Importer } from '../../model/build-report';
import type { CheckReport } from '../../model/check-report';
import type { Failure } from '../../model/failure';
import type { Setup } from '../../model/project';
import { requestForFile } from '../../model/request';
import type { Trace } from '../../model/trace';
import { withLocalImports } from '../../source/local-imports';
import { findMisspeltInConfig } from '../checks/facts/missing-package';
import type { Inspected } from '../fix';
import { sourceFilesOf } from '../project/search/project-files';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import type { CheckCauses } from './check-causes';
import type { CheckTrials } from './check-trials';
import { inspect } from '../inspect/inspect';
import { discoveryOf, type Site } from '../inspect/plan';
import type { Group } from './suspects';

/** Each group costs one inspection. */
const MOST_GROUPS = 300;
const MOST_SUSPECTS = 60;

/** Inspects the modules of a checked config, to find the causes of what its build has shown. */
export class ModuleChecks {
  constructor(
    private readonly report: Pick<CheckReport, 'errors' | 'notices'>,
    private readonly causes: CheckCauses,
    private readonly trials: CheckTrials,
    private readonly options: RunOptions,
  ) {}

  /** The build has not come to its end, so there is one file to look at, at most. */
  async explainStop(
    dispatcher: Dispatcher,
    site: Site,
    error: Failure,
    setup: Setup | undefined,
  ): Promise<void> {
    const file = fileToShow(error, setup);
    if (file === undefined) return;
    const importer = { request: requestForFile(file), context: path.dirname(file) };
    this.causes.addForModules(await this.inspectFully(dispatcher, site, importer), [
      { ...importer, file },
    ]);
    if (!isHangOrCrash(error)) await this.trials.tryCauses(dispatcher);
  }

  async examineAll(dispatcher: Dispatcher, site: Site, groups: Group[]): Promise<void> {
    const suspects = groups.filter(({ isSuspect }) => isSuspect);
    const others = groups.slice(suspects.length);
    const chosen = [...suspects.slice(0, MOST_SUSPECTS), ...others].slice(0, MOST_GROUPS);
    if (chosen.length < groups.length) {
      this.report.notices.push(
        `Of ${groups.length} kinds of module, only ${chosen.length} were looked at for findings.`,
      );
    }
    for (const [index, group] of chosen.entries()) {
      this.options.onProgress?.({
        fraction: 0.85 + (0.15 * index) / chosen.length,
        message: 'looking for causes',
      });
      await this.examine(dispatcher, site, group);
    }
  }

  /** Inspects the first of a group, and gives its findings to the whole group. */
  private async examine(
    dispatcher: Dispatcher,
    site: Site,
    { members, isSuspect }: Group,
  ): Promise<void> {
    const [first] = members;
    if (!first) return;
    if (!isSuspect) {
      // Without a search for the real import, which is needed only to confirm that something is wrong.
      const { findings } = await dispatcher.inspect(
        site.build.project,
        { ...first, part: site.part, bundle: 'if-it-has-urls' },
        this.options,
      );
      if (findings.length === 0) return;
    }
    const inspected = await this.inspectFully(dispatcher, site, first);
    const { trace } = inspected;
    // The file of an import that was never built is only a guess until then.
    const blamed = members.with(0, { ...first, file: trace.resourcePath || first.file });
    this.causes.addForModules(inspected, importsWithoutLoader(trace) ?? blamed, blamed);
    if (
      trace.error &&
      this.report.errors.some(({ module, isUnconfirmed }) => module === first.file && isUnconfirmed)
    ) {
      this.report.errors.push({
        message: trace.error.message,
        location: trace.error.location,
        module: first.file,
        app: this.causes.app,
      });
    }
  }

  private async inspectFully(
    dispatcher: Dispatcher,
    site: Site,
    importer: Importer,
  ): Promise<Inspected> {
    const discovery = discoveryOf(site);
    const job = { ...importer, bundle: 'if-it-has-urls' as const, overlays: dispatcher.overlays };
    const trace = await inspect(dispatcher, discovery, 'inspect', job, {
      ...this.options,
      keepsSilenced: true,
    });
    return this.trials.withCauseByExperiment(dispatcher, { discovery, job, trace });
  }
}

/** An import whose loader is missing has no module, so the build blames its importer. */
function importsWithoutLoader({ children, resourcePath }: Trace): Group['members'] | undefined {
  const lacking = children
    .filter(({ via, error }) => via === 'import' && error?.kind === 'loader-not-found')
    .map(({ rawRequest, resourcePath: file }) => ({
      request: rawRequest,
      issuer: resourcePath,
      context: path.dirname(resourcePath),
      file: file || resourcePath,
    }));
  return lacking.length > 0 ? lacking : undefined;
}

function isHangOrCrash({ kind }: Failure): boolean {
  return kind === 'timeout' || kind === 'crash';
}

/** That of a loader which hangs or crashes. A slip that keeps the config from loading shows on any script. */
function fileToShow(error: Failure, setup: Setup | undefined): string | undefined {
  if (isHangOrCrash(error)) return error.location?.file;
  if (!setup?.config || !findMisspeltInConfig({ error, setup, resourcePath: '' }, setup.root)) {
    return undefined;
  }
  const ofConfig = withLocalImports(setup.config);
  return sourceFilesOf(setup.root).find(
    (it) => /(?<!\.(config|d))\.[jt]sx?$/.test(it) && !ofConfig.has(it),
  );
}
