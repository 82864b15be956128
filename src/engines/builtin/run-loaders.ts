import { runLoaders } from 'loader-runner';
import { splitResource } from '../../model/request';
import type { ResolvedChain } from '../chain';
import { isContent } from '../recorder/capture';
import type { Dialect, RunnerContext } from '../recorder/watch-calls';
import { needsWebpack } from './compilation-stand-in';
import { createLoaderContext, type LoaderHost, type SideOutput } from './loader-api';

export interface RunHost extends LoaderHost {
  read(file: string): Promise<Buffer | string>;
  /** The recorder of an inspection, or the clock of a build. */
  observer?: { observe(context: RunnerContext, dialect: Dialect): void };
}

export interface Loaded extends SideOutput {
  content?: string | Buffer;
  /** What the chain failed with, if it gave no content. */
  thrown?: unknown;
  /** The loader that was at work when it failed. */
  guilty?: string;
  /** Says so, if it failed for want of webpack. */
  advice?: string;
}

const DIALECT: Dialect = {
  acceptsContentFirst: true,
  // As in current webpack, a BOM that a loader wrote does not reach the next one.
  prepareInput: (input) => (typeof input === 'string' ? input.replace(/^\ufeff/, '') : input),
};

/**
 * Step two: the runner calls each `pitch` from left to right, reads the file, and then passes the
 * content through each loader from right to left.
 */
export async function runChain(chain: ResolvedChain, host: RunHost): Promise<Loaded> {
  const side: SideOutput = { files: new Map(), warnings: [], errors: [], missed: new Set() };
  const loaders = chain.links.map(({ item }) => item);
  if (loaders.length === 0) {
    return { ...side, content: await host.read(splitResource(chain.resource).path) };
  }

  const context = createLoaderContext(chain, host, side);
  host.observer?.observe(context, DIALECT);
  return new Promise((resolve) => {
    const readResource = (
      file: string,
      done: (error: Error | null, bytes?: Buffer | string) => void,
    ) => {
      // Outside the promise, so that what a loader throws is not taken for a failed read.
      host.read(file).then((bytes) => process.nextTick(done, null, bytes), done);
    };
    runLoaders({ resource: chain.resource, loaders, context, readResource }, (error, outcome) => {
      const [content] = outcome?.result ?? [];
      if (!error && isContent(content)) return resolve({ ...side, content });

      const missed = [...side.missed].at(-1);
      resolve({
        ...side,
        thrown: error ?? new Error('The last loader must give a string or a Buffer.'),
        guilty: loaders[Math.max(Number(context.loaderIndex), 0)]?.loader,
        advice: missed && error instanceof TypeError ? needsWebpack(missed) : undefined,
      });
    });
  });
}
