import fs from 'node:fs';
import path from 'node:path';
import { untracked } from '../../engines/recorder/untracked';
import { readText } from '../../source/files';
import { lookAt } from '../disk/view';

const MOST_FILES = 5000;

/** The scripts that a tool has generated as it started, such as a list of routes, with their text. */
export function generatedScripts(written: string[]): Map<string, string> {
  const scripts = new Map<string, string>();
  const paths = written.filter((it) => !/[\\/]\.cache$/.test(it));
  untracked(() => {
    for (const file of paths) {
      if (lookAt(file)?.isDirectory() && paths.length < MOST_FILES) {
        paths.push(...fs.readdirSync(file).map((name) => path.join(file, name)));
      } else if (/\.[cm]?[jt]sx?$/.test(file)) scripts.set(file, readText(file) ?? '');
    }
  });
  return scripts;
}
