import fs from 'node:fs';

/** On Linux, a process that has died and awaits its parent does not count. */
export function isRunning(pid) {
  try {
    process.kill(Number(pid), 0);
    return (
      process.platform !== 'linux' || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'))
    );
  } catch {
    return false;
  }
}
