import { allTraces, UNNAMED_CSS, type Trace } from '../../model/trace';
import type { BuildGraph } from '../workers/module-graph';

/**
 * Corrects the names of extracted CSS files. A name depends on the chunk and its whole content, so
 * it is taken from a whole build's graph, or else marked as unknown.
 */
export function withShippedNames(
  trace: Trace,
  entryName: string | undefined,
  graph?: BuildGraph,
): Trace {
  const files = allTraces(trace).map(({ resourcePath }) => resourcePath);
  const chunkIds = graph?.modules.find(
    (it) => it.extracted && files.includes(it.resourcePath),
  )?.chunks;
  const built = graph?.chunks
    .find(({ id }) => chunkIds?.includes(id))
    ?.files.find((it) => /\.css(\?|$)/.test(it));
  const shipped = trace.shipped?.map((each) => {
    if (each.from !== undefined) return each;
    if (built !== undefined) return { ...each, file: built };
    const hasHashOrId = /\d|[a-f]{6}/.test(each.file.replace(entryName ?? '', ''));
    return entryName === undefined || hasHashOrId
      ? { ...each, file: UNNAMED_CSS, isNameUnknown: true as const }
      : each;
  });
  return { ...trace, shipped };
}
