// Sass and Tailwind are most of what a first result would cost, and few files are reached through a
// style sheet. So the worker can tell the pools to leave all sheets empty but the inspected file.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const isSheet = (file: string) => /\.(p?css|s[ac]ss|less|styl)$/.test(file);

/** The temporary folder is the session's own, where writes are real. */
const noteFile = () => path.join(os.tmpdir(), 'turbopack-only-sheet');

/** Without a file, every sheet is compiled. */
export function leaveSheetsEmptyExcept(file: string | undefined): void {
  fs.writeFileSync(noteFile(), file ?? '');
}

/** `name` may have more endings than its file, as `a.scss.css` has once Sass has run. */
export function isLeftEmpty(name: string): boolean {
  const wanted = isSheet(name) ? fs.readFileSync(noteFile(), 'utf8') : '';
  return wanted !== '' && !name.startsWith(wanted);
}
