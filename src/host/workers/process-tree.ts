import { spawn, type ChildProcess } from 'node:child_process';
import path from 'node:path';

const IS_WINDOWS = process.platform === 'win32';
const TASKKILL = path.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
const TASKKILL_PATIENCE_MS = 2000;

/**
 * The script of the guard process, as shell code and, for Windows, as Node code. Each line on its
 * input lists the processes to end. When its input closes, it kills those of the last line and
 * removes the worker's folders.
 */
const SHELL_GUARD = [
  'while read -r line; do groups=$line; done',
  '[ -z "$groups" ] || kill -s KILL -- $groups',
  // A write that was under way can make the first attempt fail.
  'rm -rf -- "$1" || { sleep 1; chmod -R u+rwX "$1"; rm -rf -- "$1"; }',
  '[ ! -d "$2" ] || { rm -rf -- "$2" || { sleep 1; rm -rf -- "$2"; }; rmdir -- "${2%/*}"; }',
].join('; ');
const NODE_GUARD = `
  const [, folder, taskkill, scratch] = process.argv;
  let text = '';
  process.stdin.on('data', (more) => (text += more)).on('close', () => {
    for (const pid of text.split('\\n').at(-2)?.match(/\\d+/g) ?? []) {
      require('child_process').spawnSync(taskkill, ['/pid', pid, '/t', '/f'], { windowsHide: true });
      try { process.kill(Number(pid)); } catch {}
    }
    for (const each of [folder, scratch].filter(Boolean)) {
      require('fs').rmSync(each, { recursive: true, force: true, maxRetries: 10 });
    }
  });`;

/**
 * A command and all the processes that it starts. A worker in an endless loop cannot notice that
 * the editor has died, so a small guard process watches for that and kills it. Node's job object is
 * not enough on Windows: it holds the shell, but not what the shell starts.
 */
export class ProcessTree {
  /**
   * The ids of process group leaders. On Windows, those of all processes that are known to be
   * alive.
   */
  private readonly members = new Set<number>();
  private readonly guard?: ChildProcess;

  constructor(
    private readonly root: ChildProcess,
    { folder, scratchFolder = '' }: { folder: string; scratchFolder?: string },
  ) {
    const { pid } = root;
    if (pid === undefined) return;
    const [program, ...args] = IS_WINDOWS
      ? [process.execPath, '-e', NODE_GUARD, folder, TASKKILL, scratchFolder]
      : ['/bin/sh', '-c', SHELL_GUARD, 'guard', folder, scratchFolder];
    this.guard = spawn(program, args, {
      detached: true,
      windowsHide: true,
      stdio: ['pipe', 'ignore', 'ignore'],
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: undefined },
    });
    this.guard.on('error', () => undefined).stdin?.on('error', () => undefined);
    this.guard.unref();
    this.track(pid, true);
    // A process group outlives its leader. Windows has no groups and soon reuses an id, so there
    // the id is dropped on exit.
    if (IS_WINDOWS) root.once('exit', () => this.track(pid, false));
  }

  track(pid: number, alive: boolean): void {
    if (!Number.isInteger(pid) || pid <= 1) return;
    if (alive) this.members.add(pid);
    else this.members.delete(pid);
    this.guard?.stdin?.write(`${[...this.members].map((it) => `-${it}`).join(' ')}\n`);
  }

  async kill(): Promise<void> {
    if (IS_WINDOWS) await this.askTaskkill();
    // Kill whatever is still listed, also on Windows, where taskkill may have failed on some.
    for (const pid of this.members) {
      try {
        if (IS_WINDOWS && pid === this.root.pid) this.root.kill();
        else process.kill(IS_WINDOWS ? pid : -pid, 'SIGKILL');
      } catch {
        // It has already gone.
      }
    }
    this.members.clear();
    this.guard?.stdin?.write('\n');
  }

  /** Lets the guard remove whatever is left of the worker's folder, and end. */
  release(): void {
    this.guard?.stdin?.end();
  }

  /** On Windows, only taskkill can end the descendants that we do not know of. */
  private askTaskkill(): Promise<unknown> {
    if (this.members.size === 0) return Promise.resolve();
    const pids = [...this.members].flatMap((it) => ['/pid', String(it)]);
    const options = { stdio: 'ignore', windowsHide: true, timeout: TASKKILL_PATIENCE_MS } as const;
    return new Promise((resolve) => {
      const child = spawn(TASKKILL, [...pids, '/t', '/f'], options);
      for (const event of ['error', 'close']) child.on(event, () => setImmediate(resolve));
    });
  }
}
