import path from 'node:path';
import type { NearMiss } from '../../../model/evidence';
import { isFile } from '../../../source/files';

/** The extensions that a request commonly leaves out. */
export const EXTENSIONS = [
  '.ts',
  '.tsx',
  '.js',
  '.jsx',
  '.mjs',
  '.cjs',
  '.vue',
  '.svelte',
  '.json',
];

/** A near miss, before it is known which file asks for it. */
export type Found = Omit<NearMiss, 'relative'>;

/** The file that a path stands for, if every usual extension were tried. */
export function withExtension(target: string): string | undefined {
  const endings = ['', ...EXTENSIONS, ...EXTENSIONS.map((it) => `${path.sep}index${it}`)];
  return endings.map((it) => target + it).find(isFile);
}
