// The files that belong to the chain in the panel: the inspected files, and those of its config and
// loaders.
import { parseRequest, splitResource } from '../../model/request';
import { allTraces, type Trace } from '../../model/trace';

/** The resolved file, the file as the request names it, and then the files of nested requests. */
export function inspectedFiles(request: string, trace: Trace | undefined): string[] {
  const named = splitResource(parseRequest(request).resource.text).path;
  const [root, ...nested] = trace ? allTraces(trace) : [];
  // For a Sass partial the trace is of the sheet that includes it, but the title stays the partial.
  const isPartial = root?.uses?.[0]?.kind === 'read-by-loader';
  if (isPartial) {
    return [named, named, ...[root, ...nested].map(({ resourcePath }) => resourcePath)];
  }
  return [root?.resourcePath ?? '', named, ...nested.map(({ resourcePath }) => resourcePath)];
}

/** The config's files and the loaders' code. A user opens these to edit them and watch the chain. */
export function setupFiles(trace: Trace | undefined): (string | undefined)[] {
  return (trace ? allTraces(trace) : []).flatMap(({ setup, rules, loaders, loaderFiles = [] }) => [
    setup?.config,
    ...rules.map(({ location }) => location?.file),
    ...loaders.map(({ path }) => path),
    ...loaderFiles,
  ]);
}
