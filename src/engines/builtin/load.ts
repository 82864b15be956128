import { asRecord } from '../../model/guards';
import { splitResource } from '../../model/request';
import type { ResolvedChain } from '../chain';
import type { LoaderObserver } from '../explorer';
import { isContent } from '../recorder/capture';
import { createLoaderApi, type LoaderHost, type SideOutput } from './loader-api';
import { createLoaderContext, toContextLoader, type LoaderContext } from './loader-context';
import { blameOnEngine, missingMemberNotices, watchMissingMembers } from './needs-webpack';
import { runLoaders, withErrorSlot } from './run-loaders';

export interface RunHost extends LoaderHost {
  read: (file: string) => Promise<Buffer | string>;
  /** The recorder of an inspection, or the clock of a build. */
  observer?: LoaderObserver;
}

export interface LoadResult extends SideOutput {
  content?: string | Buffer;
  /** The `webpackAST` that the last loader gave with its content. */
  syntaxTree?: unknown;
  /** What loaders passed to `addDependency`, besides the module's own file. */
  fileDependencies: string[];
  /** What the chain failed with, if it gave no content. */
  thrown?: unknown;
  failedLoader?: string;
  /** The message to show if the loaders failed only because this engine is not webpack. */
  needsWebpack?: string;
  /** Where the loaders succeeded, but may have done otherwise than under webpack. */
  notices?: string[];
}

/** Reads a module's file and runs its loaders. A loader's failure is returned, not thrown. */
export async function loadContent(
  chain: ResolvedChain,
  host: RunHost,
  key?: string,
): Promise<LoadResult> {
  const loaded: LoadResult = { files: new Map(), warnings: [], errors: [], fileDependencies: [] };
  const file = splitResource(chain.resource).path;
  if (chain.links.length === 0) return { ...loaded, content: await host.read(file) };

  const context: LoaderContext = createLoaderContext(chain.resource);
  Object.assign(context, createLoaderApi(context, chain, host, loaded));
  const missingMembers = watchMissingMembers(context);
  host.observer?.observe(context, withErrorSlot, key);
  context.loaders = chain.links.map(({ item }) => toContextLoader(item));
  // As in webpack, a loader cannot add members to `this`.
  Object.preventExtensions(context);

  try {
    const [content, , metadata] = await runLoaders(context, host.read);
    if (!isContent(content)) throw new Error('The last loader must give a string or a Buffer.');
    Object.assign(loaded, { content, syntaxTree: asRecord(metadata).webpackAST });
  } catch (error) {
    loaded.thrown = error ?? new Error(`The loader threw ${String(error)}.`);
    loaded.failedLoader = chain.links[Math.max(context.loaderIndex, 0)]?.item.loader ?? '';
  }
  const failure = loaded.thrown ?? loaded.errors[0];
  if (failure) loaded.needsWebpack = blameOnEngine(failure, missingMembers, host.settings.config);
  else loaded.notices = missingMemberNotices(missingMembers);
  loaded.fileDependencies = [...new Set(context.getDependencies())].filter((it) => it !== file);
  return loaded;
}
