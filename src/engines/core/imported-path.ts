import path from 'node:path';
import { asRecord } from '../../model/guards';
import { parseRequest, splitResource } from '../../model/request';
import type { Factory } from './api';

/** The path that a request leads to if no symbolic link is followed. `file` is where it really leads. */
export function pathAsImported(
  factory: Pick<Factory, 'getResolver'>,
  { request, context, contextInfo }: { request: string; context: string; contextInfo?: object },
  dependencyType: string | undefined,
  file: string,
): Promise<string | undefined> {
  const { text } = parseRequest(request).resource;
  if (path.resolve(context, text) === file) return Promise.resolve(file);
  const options = (WITHOUT_LINKS[`${dependencyType}`] ??= {
    symlinks: false,
    ...(dependencyType && { dependencyType }),
  });
  return new Promise((resolve) => {
    factory
      .getResolver('normal', options)
      .resolve(asRecord(contextInfo), context, text, {}, (_error, found) => {
        resolve(found ? splitResource(found).path : undefined);
      });
  });
}

/** webpack keeps a resolver for each options object, so each is made once. */
const WITHOUT_LINKS: Record<string, object> = {};
