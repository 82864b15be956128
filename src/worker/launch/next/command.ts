import fs from 'node:fs';
import path from 'node:path';
import { readManifest } from '../../../source/manifest';
import { asksForTurbopack, namesTurbopack } from '../../../source/next-flags';

export const NEXT_PROGRAM = /[\\/]next[\\/]dist[\\/]bin[\\/]next$/;

export interface NextCommand {
  version: string;
  major: number;
  /** The app's folder. */
  folder: string;
  isDev: boolean;
  /** Unless the config then calls `withRspack`. */
  usesTurbopack: boolean;
  /** By a flag, and not by default. */
  namesTurbopack: boolean;
}

/** What this process was asked to do. `program` is its main file. */
export function readNextCommand(program: string): NextCommand {
  const version = String(readManifest(path.join(program, '../../..'))?.fields.version);
  const major = parseInt(version);
  const args = process.argv.slice(2);
  const isFolder = (word: string) => fs.statSync(word, { throwIfNoEntry: false })?.isDirectory();
  return {
    version,
    major,
    folder: path.resolve(
      args.slice(/^(build|dev)$/.test(args[0] ?? '') ? 1 : 0).find(isFolder) ?? '.',
    ),
    isDev: args[0] !== 'build',
    usesTurbopack:
      (asksForTurbopack(args, major) || Boolean(process.env.TURBOPACK)) && !usesRspack(),
    namesTurbopack: namesTurbopack(args),
  };
}

/** `withRspack` tells Next.js by this variable, as the config loads. */
export function usesRspack(): boolean {
  return Boolean(process.env.NEXT_RSPACK);
}
