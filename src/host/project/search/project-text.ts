import fs from 'node:fs';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { formatSize } from '../../../model/format';
import { LIMITS } from '../../../model/limits';
import type { Mention } from '../../../model/search';
import { findPatterns } from '../../../source/mentions';
import { filesBelow } from './project-files';

export interface TextFile {
  stamp: string;
  text: string;
  /** The file's requests for many files, such as `require.context`. */
  patterns: Mention[];
}

const FILE_WITHOUT_IMPORTS =
  /\.(png|jpe?g|gif|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|pdf|zip|gz|tgz|node|map|lock|log|d\.ts|snap)$|^(package(-lock)?|[jt]sconfig.*)\.json$|^pnpm-lock|^\.pnp\./i;
const FILES_PER_TURN = 200;

/**
 * Holds the text of a project's files, except in folders that git ignores, and rereads only what
 * has changed.
 */
export class ProjectText {
  files = new Map<string, TextFile>();
  /** Why some files were not read, as a clause for a notice. */
  shortfall?: string;

  /** Reads all that is below these folders. Each is read even if a `.gitignore` above lists it. */
  async refresh(folders: string[]): Promise<void> {
    const files = new Map<string, TextFile>();
    const tooLarge: string[] = [];
    let bytes = 0;
    const hasRoom = () => files.size < LIMITS.searchedFiles && bytes < LIMITS.searchedBytes;
    for (const file of filesBelow(folders)) {
      if (!hasRoom()) break;
      const read = FILE_WITHOUT_IMPORTS.test(path.basename(file)) ? undefined : this.read(file);
      if (read === 'too large') tooLarge.push(file);
      if (typeof read !== 'object') continue;
      files.set(file, read);
      bytes += read.text.length;
      if (files.size % FILES_PER_TURN === 0) await nextTurn();
    }
    this.files = files;
    const [largeSource] = tooLarge.filter((it) =>
      /(?<!\.min)\.([cm]?[jt]sx?|s?css|html)$/.test(it),
    );
    this.shortfall = hasRoom()
      ? largeSource &&
        `it leaves out files over ${formatSize(LIMITS.searchedFileSize)}, such as ${largeSource}`
      : `it read only ${files.size} files, with ${formatSize(bytes)}`;
  }

  private read(file: string): TextFile | 'too large' | undefined {
    try {
      const { size, ctimeMs } = fs.statSync(file);
      if (size > LIMITS.searchedFileSize) return 'too large';
      const stamp = `${size}:${ctimeMs}`;
      const known = this.files.get(file);
      if (known?.stamp === stamp) return known;
      const read = fs.readFileSync(file, 'utf8');
      const text = read.includes('\0') ? '' : read;
      return { stamp, text, patterns: findPatterns(file, text) };
    } catch {
      // The file has just been deleted, or may not be read.
      return undefined;
    }
  }
}
