import type { Problem } from '../../../model/build-report';
import type { Trace } from '../../../model/trace';

/** Whether a build's error is the very one that one of these traces has failed with. */
export function isComplaintOf(traces: Trace[], { message, module, location }: Problem): boolean {
  const file = module ?? location?.file;
  return traces.some(({ resourcePath, issuer, error, steps, evidence }) => {
    // The build reports an unresolved request on its issuer, and a request such as `node:path` on
    // the request itself.
    const files = [undefined, resourcePath, issuer, evidence?.unresolved?.request];
    if (!error || !files.includes(file)) return false;
    const own = error.kind === 'nested' ? [] : [error.cause ?? error.message];
    return (
      [...own, ...steps.flatMap(({ errors }) => errors)]
        // Compare the first line only, up to any control character, which webpack would escape.
        .map((it) => /^\P{Cc}*/u.exec(it.trim())?.[0] ?? '')
        .some((line) => line !== '' && message.includes(line))
    );
  });
}
