import { asList, isFunction } from '../../model/guards';

/** Whether `module.noParse` takes a request. It is tried on the whole request, loaders included. */
export function matchesNoParse(noParse: unknown, request: string): boolean {
  return asList(noParse).some((condition) => {
    if (typeof condition === 'string') return request.startsWith(condition);
    if (isFunction(condition)) return Boolean(condition(request));
    // `search` leaves the `lastIndex` of the user's pattern alone.
    return condition instanceof RegExp && request.search(condition) >= 0;
  });
}
