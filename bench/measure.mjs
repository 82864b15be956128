import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { cleanEnv } from '../scripts/lib/shell.mjs';

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/**
 * Notes the peak memory and the CPU time so far of a process, and of all below it. They are sampled,
 * since the kernel adds to a parent's figures nothing of a child that it kills and does not wait for.
 */
function noteUsage(pid, usage) {
  const read = (name) => fs.readFileSync(`/proc/${pid}/${name}`, 'utf8');
  try {
    const kilobytes = /VmHWM:\s+(\d+)/.exec(read('status'))?.[1];
    // User and system time, in hundredths of a second.
    const [user, system] = read('stat').split(') ')[1].split(' ').slice(11).map(Number);
    if (kilobytes) usage.set(pid, { mb: kilobytes / 1024, cpu: (user + system) * 10 });
    // Turbopack starts its processes from other threads than the main one.
    for (const thread of fs.readdirSync(`/proc/${pid}/task`)) {
      const children = read(`task/${thread}/children`).split(' ').filter(Boolean);
      for (const child of children) noteUsage(child, usage);
    }
  } catch {
    // It has just ended.
  }
}

/** The peak memory of the processes that this one has started, and that still run. */
export function megabytesOfChildren() {
  const usage = new Map();
  noteUsage(process.pid, usage);
  usage.delete(process.pid);
  return [...usage.values()].reduce((sum, { mb }) => sum + mb, 0);
}

async function runOnce({ cwd, program = process.execPath, args, env, before, code: expected = 0 }) {
  before?.();
  const usage = new Map();
  const startedAt = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: { ...cleanEnv, ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const sampler = setInterval(() => noteUsage(child.pid, usage), 20);
  const [code] = await once(child, 'exit');
  const ms = performance.now() - startedAt;
  clearInterval(sampler);
  if (code !== expected)
    throw new Error(`${program} ${args.join(' ')} failed in ${cwd}:\n${stderr}`);
  const total = (of) => [...usage.values()].reduce((sum, it) => sum + it[of], 0);
  return { ms, cpu: total('cpu'), mb: total('mb') };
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
  return summarize(samples);
}

export function summarize(samples) {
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
