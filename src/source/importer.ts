import path from 'node:path';
import type { Importer } from '../model/build-report';
import { requestForFile } from '../model/request';

/** A plain request for a file, from nowhere. */
export function importerOfFile(file: string): Importer {
  return { request: requestForFile(file), context: path.dirname(file) };
}
