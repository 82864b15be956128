import { spawn, type ChildProcess } from 'node:child_process';

/** Keeps the last line that it was sent. When its input closes, it kills those groups and tidies up. */
const GUARD = [
  'while read -r line; do groups=$line; done',
  '[ -z "$groups" ] || kill -s KILL -- $groups',
  // A write that was under way can make the first attempt fail.
  'rm -rf -- "$1" || { sleep 1; chmod -R u+rwX "$1"; rm -rf -- "$1"; }',
].join('; ');

/**
 * A worker and all that it starts. A worker in an endless loop cannot notice that the editor has
 * died, so a small shell waits for that instead. On Windows, Node's job object does the same.
 */
export class ProcessTree {
  private readonly leaders = new Set<number>();
  private readonly guard?: ChildProcess;

  constructor(workerPid: number | undefined, sessionFolder: string) {
    if (workerPid === undefined) return;
    if (process.platform !== 'win32') {
      this.guard = spawn('/bin/sh', ['-c', GUARD, 'guard', sessionFolder], {
        detached: true,
        stdio: ['pipe', 'ignore', 'ignore'],
      });
      this.guard.on('error', () => undefined).stdin?.on('error', () => undefined);
    }
    this.track(workerPid, true);
  }

  track(pid: number, alive: boolean): void {
    if (!Number.isInteger(pid) || pid <= 1) return;
    if (alive) this.leaders.add(pid);
    else this.leaders.delete(pid);
    this.guard?.stdin?.write(`${[...this.leaders].map((it) => `-${it}`).join(' ')}\n`);
  }

  kill(): void {
    for (const pid of this.leaders) {
      if (process.platform === 'win32') {
        spawn('taskkill', ['/pid', String(pid), '/t', '/f'], {
          stdio: 'ignore',
          windowsHide: true,
        });
        continue;
      }
      try {
        process.kill(-pid, 'SIGKILL');
      } catch {
        // The whole group has already gone.
      }
    }
    this.leaders.clear();
    this.guard?.stdin?.write('\n');
  }

  /** The guard has its turn at whatever is left of the session's folder, and ends. */
  release(): void {
    this.guard?.stdin?.end();
  }
}
