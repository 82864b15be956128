import { execFileSync } from 'node:child_process';

const AUTHOR = [
  '-c',
  'user.name=Test',
  '-c',
  'user.email=test@example.com',
  '-c',
  'commit.gpgsign=false',
];

export const git = ({ root }, ...args) =>
  execFileSync('git', [...AUTHOR, ...args], { cwd: root, encoding: 'utf8', stdio: 'pipe' });

/** Commits all of a project but what is installed or built, and makes it a repository if it is none. */
export function commit(app, message = 'Start') {
  app.write({ '.gitignore': 'node_modules\ndist\n.next\n' });
  git(app, 'init', '--quiet');
  git(app, 'add', '--all');
  git(app, 'commit', '--quiet', '--message', message);
}
