import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { cleanEnv } from '../scripts/lib/shell.mjs';

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Notes the peak resident memory of a process and of all below it. */
function notePeaks(pid, peaks) {
  try {
    const kilobytes = /VmHWM:\s+(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1];
    if (kilobytes) peaks.set(pid, kilobytes / 1024);
    const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8');
    for (const child of children.split(' ').filter(Boolean)) notePeaks(child, peaks);
  } catch {
    // It has just ended.
  }
}

/** Of all the descendants that have ended and been waited for. The kernel counts in hundredths of a second. */
function childrenCpuMs() {
  const fields = fs.readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ');
  return (Number(fields[13]) + Number(fields[14])) * 10;
}

async function runOnce({ cwd, program = process.execPath, args, env, before }) {
  before?.();
  const peaks = new Map();
  const cpuBefore = childrenCpuMs();
  const startedAt = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: { ...cleanEnv, ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const sampler = setInterval(() => notePeaks(child.pid, peaks), 20);
  const [code] = await once(child, 'exit');
  const ms = performance.now() - startedAt;
  clearInterval(sampler);
  if (code !== 0) throw new Error(`${program} ${args.join(' ')} failed in ${cwd}:\n${stderr}`);
  return {
    ms,
    cpu: childrenCpuMs() - cpuBefore,
    mb: [...peaks.values()].reduce((sum, it) => sum + it, 0),
  };
}

/** Runs the commands in turn, round after round, so that a slow spell falls on all of them alike. */
export async function sideBySide(rounds, commands) {
  if (!fs.existsSync('/proc/self/status'))
    throw new Error('Peak memory is read from /proc, so this needs Linux.');
  const samples = Object.fromEntries(Object.keys(commands).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    const order = round % 2 ? Object.keys(commands).reverse() : Object.keys(commands);
    for (const name of order) samples[name].push(await runOnce(commands[name]));
  }
  return Object.fromEntries(
    Object.entries(samples).map(([name, runs]) => [
      name,
      { ms: median(runs.map(({ ms }) => ms)), mb: median(runs.map(({ mb }) => mb)), runs },
    ]),
  );
}

/** The median of each round's ratio: the two runs of one round meet the same background load. */
export const ratio = (a, b, of = 'ms') =>
  median(a.runs.map((run, round) => run[of] / b.runs[round][of]));

export const time = (ms) =>
  ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toFixed(ms < 100 ? 1 : 0)} ms`;
export const both = ({ ms, mb }) => `${time(ms)}, ${Math.round(mb)} MB`;
export const times = (factor) => `${factor.toFixed(2)}×`;
