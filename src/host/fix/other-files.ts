// Finds the other files that an edit reaches, and runs them with and without it.
import fs from 'node:fs';
import path from 'node:path';
import type { Importer } from '../../model/build-report';
import { isInstalled } from '../../model/format';
import { splitsIntoBlocks } from '../../model/loaders';
import { requestForFile } from '../../model/request';
import { isHypothetical, type Trace } from '../../model/trace';
import { discoveryOf } from '../inspect/build-configs';
import { inspect } from '../inspect/inspect';
import type { BuildConfig } from '../inspect/plan';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';

/**
 * How many files have their chains compared, which takes milliseconds each, and how many are then
 * run.
 */
const MOST_RESOLVED = 80;
const MOST_RUN = 10;
const LARGEST_FILE = 300_000;
/** No build imports these. */
const NO_MODULE =
  /(^|[\\/])(\.[^\\/]*|package(-lock)?\.json|[jt]sconfig.*\.json|[^.\\/]+|.*\.(lock|log|map|d\.ts|(config|test|spec)\.\w+))$/;

interface Sample extends Importer {
  file: string;
}

/**
 * A sample of a build's files, for one search for a fix. Their results without any edit are
 * computed once.
 */
export class OtherFiles {
  private readonly samples: Sample[];
  private readonly chainsBefore = new Map<Sample, Promise<Trace>>();
  private readonly runsBefore = new Map<Sample, Promise<Trace>>();

  constructor(
    private readonly unedited: Dispatcher,
    private readonly buildConfig: BuildConfig,
    private readonly own: { judged: string[]; files: () => string[] },
    private readonly options: RunOptions & { overlays?: Record<string, string> },
  ) {
    const graph = unedited.graphs.freshFor(buildConfig.build.project, buildConfig.part, '');
    const built = (graph?.modules ?? []).flatMap(({ resourcePath: file, importers, loaders }) => {
      const importer = importers.find(
        ({ issuer, request }) => issuer !== file && !request.includes('!'),
      );
      return importer && (loaders.length > 0 || !isInstalled(file)) ? { ...importer, file } : [];
    });
    // A failing build lacks the files that its failing modules would import, so files on disk are
    // added.
    const known = new Set(built.map(({ file }) => file));
    const listed = own
      .files()
      .filter((file) => !known.has(file) && !NO_MODULE.test(path.basename(file)))
      .map((file) => ({ file, request: requestForFile(file), context: path.dirname(file) }));
    const all = [...built, ...listed].filter(({ file }) => !own.judged.includes(file));
    this.samples = kindByKind(all, buildConfig.build.project.root).slice(0, MOST_RESOLVED);
  }

  /**
   * Yields each file whose chain differs in `edited`, with its trace before and after.
   * `sameChainAs` is for an edit that does not show in any chain: the files with that trace's chain
   * are then run too.
   */
  async *reachedBy(
    edited: Dispatcher,
    sameChainAs?: Trace,
  ): AsyncGenerator<{ file: string; before: Trace; after: Trace }> {
    let runs = 0;
    for (const sample of this.samples) {
      const [chain, newChain] = await Promise.all([
        once(this.chainsBefore, sample, () => this.resolve(this.unedited, sample)),
        this.resolve(edited, sample),
      ]);
      const isReached =
        chainOf(chain) !== chainOf(newChain) ||
        // A component's blocks go through the rules for other files.
        chain.loaders.some(splitsIntoBlocks) ||
        (sameChainAs !== undefined &&
          chain.loaders.length > 0 &&
          chainOf(chain) === chainOf(sameChainAs));
      if (
        !isReached ||
        (fs.statSync(sample.file, { throwIfNoEntry: false })?.size ?? Infinity) > LARGEST_FILE
      ) {
        continue;
      }
      const [before, after] = await Promise.all([
        once(this.runsBefore, sample, () => this.run(this.unedited, sample)),
        this.run(edited, sample),
      ]);
      // A partial is inspected as the style sheet that includes it, which may already have been
      // judged.
      if (!isHypothetical(after) && !this.own.judged.includes(after.resourcePath)) {
        yield { file: sample.file, before, after };
        runs++;
      }
      if (runs === MOST_RUN || this.options.signal?.aborted) return;
    }
  }

  private async resolve(dispatcher: Dispatcher, sample: Sample): Promise<Trace> {
    const { build, part } = this.buildConfig;
    const { trace } = await dispatcher.resolve(
      build.project,
      { ...sample, part, overlays: this.options.overlays },
      this.options,
    );
    return trace;
  }

  private run(dispatcher: Dispatcher, { file }: Sample): Promise<Trace> {
    const job = {
      request: requestForFile(file),
      context: path.dirname(file),
      overlays: this.options.overlays,
      bundle: 'if-it-has-urls' as const,
    };
    return inspect(dispatcher, discoveryOf(this.buildConfig), 'inspect', job, {
      ...this.options,
      isByTextOnly: true,
    });
  }
}

export function chainOf({ moduleType, loaders, error }: Trace): string {
  return JSON.stringify([
    moduleType,
    loaders.map(({ path, options }) => [path, options]),
    error?.kind === 'loader-not-found',
  ]);
}

function once<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** The first file of each kind, then the second of each, and so on, so that any limit keeps every kind. */
function kindByKind(samples: Sample[], root: string): Sample[] {
  const seen = new Map<string, number>();
  const ranked = samples.map((sample) => {
    const [top, below] = path.relative(root, sample.file).split(path.sep);
    const kind = `${/(\.module)?\.\w+$/.exec(sample.file)?.[0] ?? ''} ${below === undefined ? '' : (top ?? '')}`;
    const rank = seen.get(kind) ?? 0;
    seen.set(kind, rank + 1);
    return { sample, rank };
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ sample }) => sample);
}
