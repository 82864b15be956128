import fs from 'node:fs';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import ignore, { type Ignore } from 'ignore';
import { formatSize } from '../../model/format';
import { LIMITS } from '../../model/limits';
import type { Mention } from '../../model/search';
import { readText } from '../../source/files';
import { findPatterns } from '../../source/mentions';

export interface TextFile {
  stamp: string;
  text: string;
  /** The file's requests for many files, such as `require.context`. */
  patterns: Mention[];
}

interface QueuedFolder {
  folder: string;
  /** The rules of each `.gitignore` above the folder. */
  rules: { folder: string; rules: Ignore }[];
}

const SKIPPED_FOLDER = /^(node_modules|bower_components|\.(git|hg|svn|yarn|cache|next|venv))$/;
const FILE_WITHOUT_IMPORTS =
  /\.(png|jpe?g|gif|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|pdf|zip|gz|tgz|node|map|lock|log|d\.ts|snap)$|^(package(-lock)?|[jt]sconfig.*)\.json$|^pnpm-lock|^\.pnp\./i;
const FILES_PER_TURN = 200;

/** Holds the text of a project's files, less what git ignores, and rereads only what has changed. */
export class ProjectText {
  files = new Map<string, TextFile>();
  /** Why some files were not read, as a clause for a notice. */
  shortfall?: string;

  /** Reads all that is below these folders. Each is read even if a `.gitignore` above lists it. */
  async refresh(folders: string[]): Promise<void> {
    const files = new Map<string, TextFile>();
    const entered = new Set<string>();
    const tooLarge: string[] = [];
    let bytes = 0;
    const hasRoom = () => files.size < LIMITS.searchedFiles && bytes < LIMITS.searchedBytes;
    // Breadth first, so that what a limit leaves out is what lies deepest.
    const queue: QueuedFolder[] = [];
    // Each tree is finished before the next begins, so a folder within an earlier one keeps its rules.
    const foldersInOrder = function* () {
      for (const folder of folders) {
        queue.splice(0, Infinity, { folder, rules: [] });
        yield* queue;
      }
    };

    for (const { folder, rules: inherited } of foldersInOrder()) {
      if (entered.has(folder) || !hasRoom()) continue;
      entered.add(folder);
      const entries = entriesIn(folder);
      const gitignore =
        entries.some(({ name }) => name === '.gitignore') &&
        readText(path.join(folder, '.gitignore'));
      const rules = gitignore
        ? [...inherited, { folder, rules: ignore({ allowRelativePaths: true }).add(gitignore) }]
        : inherited;
      for (const entry of entries) {
        const file = folder + path.sep + entry.name;
        if (entry.isDirectory()) {
          const isIgnored = rules.some((it) =>
            it.rules.ignores(`${path.relative(it.folder, file)}/`),
          );
          if (!isIgnored && !SKIPPED_FOLDER.test(entry.name)) queue.push({ folder: file, rules });
        } else if (entry.isFile() && !FILE_WITHOUT_IMPORTS.test(entry.name) && hasRoom()) {
          const read = this.read(file);
          if (read === 'too large') tooLarge.push(file);
          if (typeof read !== 'object') continue;
          files.set(file, read);
          bytes += read.text.length;
          if (files.size % FILES_PER_TURN === 0) await nextTurn();
        }
      }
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

function entriesIn(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
