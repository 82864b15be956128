import fs from 'node:fs';
import path from 'node:path';
import type { InspectJob } from '../../model/job';
import { parseRequest, splitResource } from '../../model/request';
import type { UseQuery } from '../../model/search';
import { isFile, readText } from '../../source/files';

/** What to search for. Undefined for a request that the user has made up, which is run as it stands. */
export function queryFor(
  { request, issuer, context, dependency }: InspectJob,
  command: string,
): UseQuery | undefined {
  const { resource } = parseRequest(request);
  const { path: written, query, fragment } = splitResource(resource.text);
  const named =
    /^\.\.?[\\/]/.test(written) || path.isAbsolute(written) ? path.resolve(context, written) : '';
  const file = isFile(named) ? fs.realpathSync(named) : undefined;
  const depth = command === 'resolve' ? 'dry' : 'quick';
  if (issuer !== undefined) {
    // A `dry` search runs no loaders, so it can find only a request that is in the issuer's text.
    const isWritten = () => readText(issuer)?.includes(file ? path.parse(file).name : request);
    return isFile(issuer) && (depth !== 'dry' || isWritten())
      ? { file, issuer: fs.realpathSync(issuer), request, depth }
      : undefined;
  }
  if (file === undefined) return undefined;
  if (resource.start === 0 && query + fragment === '') return { file, depth };
  // A request with a dependency type comes from a build's module list, so the build makes it.
  return dependency === undefined ? undefined : { file, request, depth };
}
