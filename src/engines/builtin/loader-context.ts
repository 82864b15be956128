import path from 'node:path';
import { isRecord } from '../../model/guards';
import { splitResource } from '../../model/request';
import type { LoaderItem } from '../chain';
import type { RunnerContext, RunnerLoader } from '../recorder/watch-calls';

/** A member of `this.loaders`. Loaders read these, so the names are webpack's. */
export interface ContextLoader extends RunnerLoader, Pick<LoaderItem, 'ident' | 'type'> {
  query: string;
  fragment: string;
  request: string;
  /** What its pitch leaves for its normal call. */
  data: object | null;
}

export type LoaderContext = RunnerContext & ReturnType<typeof createLoaderContext>;

const escapeHash = (text: string) => text.replaceAll('#', '\0#');

export function toContextLoader({ loader, options, ident, type }: LoaderItem): ContextLoader {
  let query = '';
  if (typeof options === 'string') query = `?${options}`;
  else if (isRecord(options)) query = ident ? `??${ident}` : `?${JSON.stringify(options)}`;
  const request = escapeHash(loader + query);
  return { path: loader, query, fragment: '', request, options, ident, type, data: null };
}

/** The members of a loader's `this` that describe the request and the run. `loader-api.ts` has the rest. */
export function createLoaderContext(resource: string) {
  const { path: file, query, fragment } = splitResource(resource);
  const files: string[] = [];
  const folders: string[] = [];
  const missing: string[] = [];
  // Loaders pass these methods on as callbacks, so they cannot rely on `this`.
  const appendTo = (list: string[]) => (added: string) => {
    list.push(added);
  };
  const addDependency = appendTo(files);

  return {
    loaders: [] as ContextLoader[],
    loaderIndex: 0,
    context: file ? path.dirname(file) : null,
    resourcePath: file,
    resourceQuery: query,
    resourceFragment: fragment,
    callback: undefined as RunnerContext['callback'],
    async: undefined as RunnerContext['async'],

    get resource(): string {
      return escapeHash(this.resourcePath + this.resourceQuery) + this.resourceFragment;
    },
    set resource(text: string) {
      const parts = splitResource(text);
      this.resourcePath = parts.path;
      this.resourceQuery = parts.query;
      this.resourceFragment = parts.fragment;
    },
    get request(): string {
      return joinRequests(this.loaders, this.resource);
    },
    get currentRequest(): string {
      return joinRequests(this.loaders.slice(this.loaderIndex), this.resource);
    },
    get remainingRequest(): string {
      return joinRequests(this.loaders.slice(this.loaderIndex + 1), this.resource);
    },
    get previousRequest(): string {
      return joinRequests(this.loaders.slice(0, this.loaderIndex));
    },
    get query(): unknown {
      const loader = this.loaders[this.loaderIndex];
      return isRecord(loader?.options) ? loader.options : loader?.query;
    },
    get data(): unknown {
      return this.loaders[this.loaderIndex]?.data;
    },

    // Nothing is cached, so there is nothing to turn off.
    cacheable: (() => undefined) as (flag?: boolean) => void,
    addDependency,
    dependency: addDependency,
    addContextDependency: appendTo(folders),
    addMissingDependency: appendTo(missing),
    getDependencies: () => [...files],
    getContextDependencies: () => [...folders],
    getMissingDependencies: () => [...missing],
    clearDependencies() {
      for (const list of [files, folders, missing]) list.length = 0;
    },
  };
}

function joinRequests(loaders: ContextLoader[], ...resource: string[]): string {
  return [...loaders.map(({ request }) => request), ...resource].join('!');
}
