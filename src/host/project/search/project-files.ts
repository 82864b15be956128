import fs from 'node:fs';
import path from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { readText } from '../../../source/files';

interface QueuedFolder {
  folder: string;
  /** The rules of each `.gitignore` above the folder. */
  rules: { folder: string; rules: Ignore }[];
}

const SKIPPED_FOLDER = /^(node_modules|bower_components|\.(git|hg|svn|yarn|cache|next|venv))$/;
const OUTPUT_FOLDER = /^(dist|build|out|coverage|storybook-static|\.\w+)[\\/]/;
const MOST_SOURCE_FILES = 20_000;

/**
 * The files below these folders, except in folders that git ignores. The walk is breadth first, so
 * that a limit cuts off the deepest files.
 */
export function* filesBelow(folders: string[]): Generator<string> {
  const entered = new Set<string>();
  // Each tree is finished before the next begins, so a folder inside an earlier tree keeps that
  // tree's ignore rules.
  for (const top of folders) {
    const queue: QueuedFolder[] = [{ folder: top, rules: [] }];
    for (const { folder, rules: inherited } of queue) {
      if (entered.has(folder)) continue;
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
        if (entry.isFile()) yield file;
        if (!entry.isDirectory() || SKIPPED_FOLDER.test(entry.name)) continue;
        const isIgnored = rules.some((it) =>
          it.rules.ignores(`${path.relative(it.folder, file)}/`),
        );
        if (!isIgnored) queue.push({ folder: file, rules });
      }
    }
  }
}

/** The project's own files, except in the usual output folders. */
export function sourceFilesOf(root: string): string[] {
  const files: string[] = [];
  for (const file of filesBelow([root])) {
    if (!OUTPUT_FOLDER.test(path.relative(root, file))) files.push(file);
    if (files.length === MOST_SOURCE_FILES) break;
  }
  return files;
}

function entriesIn(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
