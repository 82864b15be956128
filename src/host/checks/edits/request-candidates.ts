// Edits to a request that the user wrote: the order of its inline loaders, and its prefix.
import type { Suggestion } from '../../../model/suggestion';
import type { Loader, Trace } from '../../../model/trace';
import { rewriteRequest } from './changes';
import { likelyOrders } from './loader-order';

/** `blamed` is the loader that the symptom shows in. */
export function requestCandidates(trace: Trace, blamed?: Loader): (Suggestion | undefined)[] {
  const inline = trace.loaders.filter(({ origin }) => origin === 'inline');
  const reorder = (order: Loader[]) =>
    rewriteRequest(trace, `List ${order.map(({ name }) => name).join(' before ')}`, (it) => ({
      ...it,
      loaders: order.flatMap((loader) => it.loaders[inline.indexOf(loader)] ?? []),
    }));
  const setPrefix = (title: string, prefix: '' | '!!') =>
    rewriteRequest(trace, title, (it) => ({ ...it, prefix }));

  const meetsRule = inline.length < trace.loaders.length || trace.moduleType !== 'javascript/auto';
  const dropsRule = trace.rules.some(({ outcome }) => outcome === 'dropped');
  return [
    ...likelyOrders(inline, trace).map(reorder),
    blamed?.origin === 'inline' && meetsRule
      ? setPrefix('Start the request with !!', '!!')
      : undefined,
    dropsRule ? setPrefix("Remove the request's prefix", '') : undefined,
  ];
}
