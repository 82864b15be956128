import { asRecord } from '../../model/guards';
import { splitResource } from '../../model/request';
import type { ResolvedChain } from '../chain';
import type { LoaderObserver } from '../explorer';
import { isContent } from '../recorder/capture';
import { loaderServices, type LoaderHost, type SideOutput } from './loader-api';
import { createLoaderContext, toLoader, type LoaderContext } from './loader-context';
import { adviceFor, watchMissingMembers } from './needs-webpack';
import { runLoaders, withErrorSlot } from './run-loaders';

export interface RunHost extends LoaderHost {
  read: (file: string) => Promise<Buffer | string>;
  /** The recorder of an inspection, or the clock of a build. */
  observer?: LoaderObserver;
}

export interface Loaded extends SideOutput {
  content?: string | Buffer;
  /** The `webpackAST` that the last loader gave with its content. */
  syntaxTree?: unknown;
  /** What loaders passed to `addDependency`, besides the module's own file. */
  fileDependencies: string[];
  /** What the chain failed with, if it gave no content. */
  thrown?: unknown;
  /** The loader that was at work when it failed. */
  guilty?: string;
  /** Says so, if it failed for want of webpack. */
  advice?: string;
}

/** Gives the runner its context, and keeps all that comes of the run. */
export async function loadContent(chain: ResolvedChain, host: RunHost): Promise<Loaded> {
  const loaded: Loaded = { files: new Map(), warnings: [], errors: [], fileDependencies: [] };
  const file = splitResource(chain.resource).path;
  if (chain.links.length === 0) return { ...loaded, content: await host.read(file) };

  const context: LoaderContext = createLoaderContext(chain.resource);
  Object.assign(context, loaderServices(context, chain, host, loaded));
  const missing = watchMissingMembers(context);
  host.observer?.observe(context, withErrorSlot);
  context.loaders = chain.links.map(({ item }) => toLoader(item));
  // As in webpack, loaders cannot talk to each other through members of their own.
  Object.preventExtensions(context);

  try {
    const [content, , metadata] = await runLoaders(context, host.read);
    if (!isContent(content)) throw new Error('The last loader must give a string or a Buffer.');
    Object.assign(loaded, { content, syntaxTree: asRecord(metadata).webpackAST });
  } catch (error) {
    loaded.thrown = error ?? new Error(`The loader threw ${String(error)}.`);
    loaded.guilty = chain.links[Math.max(context.loaderIndex, 0)]?.item.loader ?? '';
  }
  const failure = loaded.thrown ?? loaded.errors[0];
  if (failure) loaded.advice = adviceFor(failure, missing, host.settings.config);
  loaded.fileDependencies = [...new Set(context.getDependencies())].filter((it) => it !== file);
  return loaded;
}
