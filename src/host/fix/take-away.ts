// Finds the cause of a failure without knowing the mistake, by removing the user's settings until
// the failure goes away.
import path from 'node:path';
import { textOf } from '../../model/content';
import type { ImportLink } from '../../model/finding';
import { isRecord } from '../../model/guards';
import type { Experiment, InspectJob, Overlays } from '../../model/job';
import { LIMITS } from '../../model/limits';
import type { Change } from '../../model/suggestion';
import { parseRequest, requestForFile, splitResource } from '../../model/request';
import { allTraces, type Trace } from '../../model/trace';
import { resultsOf } from '../../source/edits';
import { dialectOf, parseSource } from '../../source/syntax';
import { hasNotStarted } from '../checks/check';
import { placesOf } from '../checks/edits/changes';
import { isScript } from '../checks/facts/languages';
import type { BuildConfig } from '../inspect/plan';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { candidatesOf } from './candidates';
import { findByHalves, type RemovalEffect } from './halves';
import { findBreakingChanges, type BreakingChanges } from './history/as-cause';
import { configSuspects, fileSuspects, isWithin, optionSuspects, type Suspect } from './suspects';

type Probe = (dispatcher: Dispatcher) => Promise<RemovalEffect>;

export class SettingSearch {
  private readonly deadline = Date.now() + LIMITS.fixSearchSeconds * 1000;
  private readonly runsLeft: Record<'warm' | 'cold', number> = {
    warm: LIMITS.warmRemovals,
    cold: LIMITS.coldRemovals,
  };
  /** The innermost request that fails. The requests above it only pass on its error. */
  private readonly failing: Trace;
  private readonly options: RunOptions;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly buildConfig: BuildConfig,
    private readonly root: Trace,
    private readonly overlays: Overlays | undefined,
    { timeout, signal, onProgress }: RunOptions,
  ) {
    this.failing = innermostFailure(root) ?? root;
    this.options = { timeout, signal, onProgress };
  }

  /**
   * Finds the `resolve` setting that makes an import of the chain lead to the failing file instead
   * of another file.
   */
  alongImportChain(way: ImportLink[]): Promise<Suspect | undefined> {
    const links = way.filter(({ file, request }) => file !== undefined && !request.startsWith('.'));
    const probe: Probe = async (dispatcher) => {
      for (const { issuer, request, file } of links) {
        const { error, resourcePath } = await this.resolve(dispatcher, request, issuer);
        if (error) return 'other';
        if (resourcePath !== file) return 'gone';
      }
      return 'same';
    };
    return this.amongWritten(
      links.length > 0 ? configSuspects(this.root, 'resolve', this.overlays) : [],
      probe,
    );
  }

  async behindFailure(): Promise<Suspect | undefined> {
    const { root, failing, overlays } = this;
    if (hasNotStarted(root)) {
      // An error that was thrown at a line of the config already has a location.
      if (root.error?.location?.line !== undefined) return undefined;
      return this.amongWritten(configSuspects(root, undefined, overlays), (it) => this.start(it));
    }
    if (isSourceAtFault(failing)) return undefined;
    const ofConfig = ['resolve', 'plugins'].flatMap((key) => configSuspects(root, key, overlays));
    const { request = '', writtenAt } = failing.evidence?.unresolved ?? {};
    if (failing.error?.kind === 'import' && writtenAt) {
      return this.amongWritten(ofConfig, async (dispatcher) => {
        const { error } = await this.resolve(dispatcher, request, failing.resourcePath);
        return error ? (error.kind === 'resource-not-found' ? 'same' : 'other') : 'gone';
      });
    }
    return (
      (await this.amongOptions(optionSuspects(failing, root, overlays))) ??
      this.amongWritten([...fileSuspects(failing, overlays), ...ofConfig], (it) => this.run(it))
    );
  }

  /** The lines that have changed since HEAD, and whose reversal makes the file build. */
  sinceLastCommit(): Promise<BreakingChanges | undefined> {
    const { root, failing, overlays, dispatcher, options } = this;
    if (isSourceAtFault(failing) && isScript(failing) && !failing.result) {
      return Promise.resolve(undefined);
    }
    return findBreakingChanges(root, overlays, async (files) => {
      options.onProgress?.({
        activity: 'Looking for the cause',
        message: 'among the changes since HEAD',
      });
      const effect = await dispatcher.aside(files, (it) =>
        hasNotStarted(root) ? this.start(it) : this.run(it),
      );
      return effect === 'gone';
    });
  }

  /**
   * Searches the loaders' options. They can be changed for one run, so this needs no new worker.
   */
  private amongOptions(suspects: Suspect[]): Promise<Suspect | undefined> {
    const { rawRequest, loaders } = this.failing;
    return this.search(suspects, 'warm', (taken) => {
      const experiment: Experiment = {
        rawRequest: this.failing === this.root ? this.job.request : rawRequest,
        loaders: loaders.map((loader, baseIndex) => {
          const paths = taken.filter(({ owner }) => owner === loader).map((it) => it.path);
          return {
            baseIndex,
            options: paths.length > 0 ? without(loader.options, paths) : undefined,
          };
        }),
      };
      return this.run(this.dispatcher, [experiment]);
    });
  }

  private amongWritten(suspects: Suspect[], probe: Probe): Promise<Suspect | undefined> {
    return this.search(suspects, 'cold', async (taken) => {
      const changes = taken.toReversed().flatMap((it): Change[] => {
        const { at } = it.locate();
        return at ? [{ type: 'remove-setting', at, path: it.path }] : [];
      });
      const places = placesOf(this.root, this.overlays);
      const [candidate] = candidatesOf([{ title: '', changes }], places).candidates;
      return candidate
        ? this.dispatcher.aside(resultsOf(candidate.edit, this.overlays), probe)
        : 'other';
    });
  }

  private async search(
    suspects: Suspect[],
    worker: 'warm' | 'cold',
    tryWithout: (taken: Suspect[]) => Promise<RemovalEffect>,
  ): Promise<Suspect | undefined> {
    const known = new Map<string, RemovalEffect>();
    const withoutThese = async (some: Suspect[]) => {
      // Keep the order of the text, and skip a setting that is inside another removed one.
      const taken = suspects.filter(
        (it) => some.includes(it) && !some.some((outer) => isWithin(it, outer)),
      );
      const key = taken.map((it) => suspects.indexOf(it)).join();
      const isOver =
        this.runsLeft[worker] === 0 || Date.now() > this.deadline || this.options.signal?.aborted;
      if (known.has(key) || isOver) return known.get(key);
      this.runsLeft[worker]--;
      const message = `without ${taken.length === 1 ? (taken[0]?.label ?? '') : `${taken.length} settings`}`;
      this.options.onProgress?.({ activity: 'Looking for the cause', message });
      return known.set(key, await tryWithout(taken)).get(key);
    };
    // The innermost settings come first, so that the smallest one that explains the failure is
    // found.
    const innermostFirst = suspects.toSorted(
      (a, b) => countWithin(a, suspects) - countWithin(b, suspects),
    );
    const words = new Set(this.failing.error?.message.match(/\w+/g));
    const named = innermostFirst.filter(
      (it) => it.isPlain && words.has(it.path.at(-1) ?? '') && !it.name,
    );
    return (await findByHalves(named, withoutThese)) ?? findByHalves(innermostFirst, withoutThese);
  }

  /**
   * The file is requested by its absolute path, so that it is still found when `resolve` settings
   * are removed.
   */
  private get job(): InspectJob {
    const { rawRequest, resource, resourcePath, issuer, uses } = this.root;
    const hasLoaders = parseRequest(rawRequest).loaders.length > 0;
    return {
      request: hasLoaders
        ? rawRequest
        : requestForFile(resourcePath) + splitResource(resource).query,
      issuer,
      context: path.dirname(issuer ?? resourcePath),
      dependency: uses?.[0]?.dependency,
      part: this.buildConfig.part,
      overlays: this.overlays,
    };
  }

  private async run(dispatcher: Dispatcher, experiments?: Experiment[]): Promise<RemovalEffect> {
    const { project } = this.buildConfig.build;
    const { trace } = await dispatcher.inspect(project, { ...this.job, experiments }, this.options);
    const [was, is] = [this.failing.error, innermostFailure(trace)?.error];
    // Imports are resolved only after the loaders have passed, so a new import error means that the
    // old error is gone.
    if (!is || (is.kind === 'import' && was?.kind !== 'import')) return 'gone';
    return is.message.split('\n')[0] === was?.message.split('\n')[0] ? 'same' : 'other';
  }

  /**
   * Tests whether the build starts. Rspack reads some settings only as it begins to compile, so a
   * request is resolved too.
   */
  private async start(dispatcher: Dispatcher): Promise<RemovalEffect> {
    const { root, buildConfig, overlays } = this;
    const job = {
      request: root.rawRequest,
      context: buildConfig.build.project.root,
      part: buildConfig.part,
      overlays,
    };
    const { trace } = await dispatcher.resolve(buildConfig.build.project, job, this.options);
    if (!hasNotStarted(trace)) return 'gone';
    return trace.error?.message === root.error?.message ? 'same' : 'other';
  }

  private async resolve(dispatcher: Dispatcher, request: string, issuer: string): Promise<Trace> {
    const { build, part } = this.buildConfig;
    const job = { request, issuer, context: path.dirname(issuer), part, overlays: this.overlays };
    return (await dispatcher.resolve(build.project, job, this.options)).trace;
  }
}

export function innermostFailure(root: Trace): Trace | undefined {
  return allTraces(root).findLast(({ error }) => error && error.kind !== 'nested');
}

const countWithin = (outer: Suspect, all: Suspect[]) =>
  all.filter((it) => isWithin(it, outer)).length;

/**
 * No setting is to blame for a script that no parser accepts, or for an error from a type checker
 * or a linter.
 */
function isSourceAtFault(trace: Trace): boolean {
  const text = textOf(trace.source);
  const dialects = [dialectOf(trace.resourcePath), 'tsx'] as const;
  return (
    trace.steps.some(({ errors, output }) => output && errors.length > 0) ||
    (isScript(trace) && !dialects.some((it) => parseSource(text, it)))
  );
}

function without(value: unknown, paths: string[][]): unknown {
  if (paths.length === 0 || (!isRecord(value) && !Array.isArray(value))) return value;
  const kept = Object.entries(value).flatMap(([key, inner]: [string, unknown]) => {
    const below = paths.filter(([first]) => first === key).map((it) => it.slice(1));
    return below.some(({ length }) => length === 0) ? [] : [[key, without(inner, below)] as const];
  });
  return Array.isArray(value) ? kept.map(([, inner]) => inner) : Object.fromEntries(kept);
}
