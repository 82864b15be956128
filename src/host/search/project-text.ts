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
  patterns: Mention[];
}

interface Folder {
  folder: string;
  /** Those of each `.gitignore` above it. */
  rules: { folder: string; rules: Ignore }[];
}

const NEVER_ENTERED = /^(node_modules|bower_components|\.(git|hg|svn|yarn|cache|next|venv))$/;
/** Files that import nothing. */
const NO_IMPORTER =
  /\.(png|jpe?g|gif|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|pdf|zip|gz|tgz|node|map|lock|log|d\.ts|snap)$|^(package(-lock)?|[jt]sconfig.*)\.json$|^pnpm-lock|^\.pnp\./i;
const FILES_PER_TURN = 200;

/** The text of the files below some folders, less what git ignores. It reads again only what has changed. */
export class ProjectText {
  files = new Map<string, TextFile>();
  /** Why not all of it was read. */
  shortfall?: string;

  /** A folder is read even where another ignores it. */
  async refresh(folders: string[]): Promise<void> {
    const files = new Map<string, TextFile>();
    const entered = new Set<string>();
    const tooLarge: string[] = [];
    let bytes = 0;
    const hasRoom = () => files.size < LIMITS.searchedFiles && bytes < LIMITS.searchedBytes;
    // Breadth first, so that what a limit leaves out is what lies deepest.
    const queue: Folder[] = [];
    // A folder is begun only after those before it, so one that lies in another keeps that one's rules.
    const inTurn = function* () {
      for (const folder of folders) {
        queue.splice(0, Infinity, { folder, rules: [] });
        yield* queue;
      }
    };

    for (const { folder, rules: inherited } of inTurn()) {
      if (entered.has(folder) || !hasRoom()) continue;
      entered.add(folder);
      const entries = entriesIn(folder);
      const own =
        entries.some(({ name }) => name === '.gitignore') &&
        readText(path.join(folder, '.gitignore'));
      const rules = own
        ? [...inherited, { folder, rules: ignore({ allowRelativePaths: true }).add(own) }]
        : inherited;
      for (const entry of entries) {
        const file = folder + path.sep + entry.name;
        if (entry.isDirectory()) {
          const isIgnored = rules.some((it) =>
            it.rules.ignores(`${path.relative(it.folder, file)}/`),
          );
          if (!isIgnored && !NEVER_ENTERED.test(entry.name)) queue.push({ folder: file, rules });
        } else if (entry.isFile() && !NO_IMPORTER.test(entry.name) && hasRoom()) {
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
    const [large] = tooLarge.filter((it) => /(?<!\.min)\.([cm]?[jt]sx?|s?css|html)$/.test(it));
    this.shortfall = hasRoom()
      ? large && `it leaves out files over ${formatSize(LIMITS.searchedFileSize)}, such as ${large}`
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
      // It has just gone, or is not ours to read.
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
