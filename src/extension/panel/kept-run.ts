import path from 'node:path';
import type { Target } from '../../host/present/stored';
import { digestOf } from '../../source/edits/apply';

/**
 * Where "Keep this run" stores a request's trace. It is a file, since an upgrade often comes with a
 * restart. Runs that released versions kept must stay under the same names.
 */
export function keptRunFile(storageFolder: string, { request, issuer, context }: Target): string {
  const name = digestOf(Buffer.from(JSON.stringify([request, issuer, context])));
  return path.join(storageFolder, 'kept', `${name}.json`);
}
