import fs from 'node:fs';
import path from 'node:path';
import { ancestorsOf, realPathOf } from '../../source/files';
import { isInside } from '../../source/paths';

/**
 * The top level of git's work tree. Git is not asked, since in a container it may be missing, or
 * refuse a checkout that another user owns. Without a `.git` it is the folder that GitHub Actions
 * has downloaded the code to, or else the project's, or else the working folder.
 */
export function repositoryRoot(cwd: string, projectRoot: string | undefined): string {
  const top = ancestorsOf(cwd).find((it) => fs.existsSync(path.join(it, '.git')));
  const { GITHUB_WORKSPACE } = process.env;
  const others = [GITHUB_WORKSPACE && realPathOf(GITHUB_WORKSPACE), projectRoot];
  return top ?? others.find((it) => it && isInside(it, cwd)) ?? cwd;
}

/** With forward slashes. Nothing for a file outside the repository. */
export function pathInRepository(root: string, file: string): string | undefined {
  const inside = isInside(root, file) ? file : realPathOf(file);
  if (!isInside(root, inside)) return undefined;
  return path.relative(root, inside).replaceAll(path.sep, '/') || undefined;
}
