import fs from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { treatmentOf } from '../../../src/worker/disk/table.ts';
import { project } from '../../support/fixture.mjs';
import { leavingUntouched } from '../../support/own-build.mjs';
import { runNode } from '../../support/project.mjs';
import { session } from '../../support/session.mjs';

export const WORLD = {
  'w/a.txt': 'a',
  'w/d/b.txt': 'b',
  'w/d/e/c.txt': 'c',
  'w/to-d': { link: 'd' },
  'w/to-e': { link: 'd/e' },
  'w/to-a': { link: 'a.txt' },
  'w/to-n': { link: 'n' },
};

const oneOf = fc.constantFrom;
const name = oneOf(
  ...'a.txt a.txt/x n n/m x d d/b.txt d/n d/e d/e/c.txt'.split(' '),
  ...'to-d to-d/b.txt to-d/n to-e/c.txt to-a to-n'.split(' '),
);
const nameToRead = fc.oneof(name, name, oneOf('.', 'd/', 'a.txt/', 'to-d/'));
const call = (method, ...args) =>
  fc.tuple(
    fc.constant(method),
    ...args.map((it) => (it instanceof fc.Arbitrary ? it : fc.constant(it))),
  );
const { O_CREAT, O_EXCL, O_NOFOLLOW, O_RDWR, O_TRUNC, O_WRONLY } = fs.constants;
const flag = oneOf('r', 'r+', 'w', 'w+', 'wx', 'a', 'a+', 'ax');
const flags = fc.oneof(
  flag,
  oneOf(0, O_CREAT, O_RDWR | O_TRUNC, O_WRONLY | O_CREAT | O_EXCL, O_RDWR | O_NOFOLLOW),
);
// The owner keeps all rights, so that the outcome is the same for root as for others.
const mode = oneOf(0o700, 0o750, 0o777);
const options = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });

const operation = fc.oneof(
  call('writeFile', name, 'new'),
  call('writeFile', name, 'flagged', options({ flag, mode })),
  call('appendFile', name, '+'),
  call('truncate', name),
  call('readFile', name, fc.record({ encoding: fc.constant('utf8'), flag: flags })),
  call('stream', name, oneOf('r', 'w+', 'a+')),
  call('open', name, flags, 'write', 'z'),
  call('open', name, flags, 'fchmod', mode),
  call('open', name, flags, 'futimes', 1000, 2000),
  call('open', name, flags, 'ftruncate'),
  call('mkdir', name, options({ recursive: fc.constant(true), mode })),
  call('mkdir', name, { recursive: true }),
  call('mkdtemp', oneOf('t-', 'd/', 'n/t', 'to-d/t', 'a.txt/t')),
  call('unlink', name),
  call('rmdir', name),
  call('rm', name, options({ recursive: fc.constant(true), force: fc.constant(true) })),
  call('rename', name, name),
  call('copyFile', name, name, oneOf(0, fs.constants.COPYFILE_EXCL)),
  call('link', name, name),
  call('symlink', oneOf('a.txt', '../a.txt', 'd', 'n', 'e'), name),
  call('chmod', name, mode),
  call('utimes', name, 3000, 4000),
  call('lutimes', name, 5000, 6000),
  call('readFile', nameToRead, 'utf8'),
  call('readdir', nameToRead, options({ withFileTypes: fc.constant(true) })),
  call('opendir', name),
  call('stat', nameToRead),
  call('lstat', nameToRead),
  call('access', nameToRead),
  call('exists', nameToRead),
  call('readlink', name),
  call('realpath', name),
  call('chdir', name),
);
const copy = call(
  'cp',
  oneOf('a.txt', 'd', 'd/e', 'n'),
  oneOf('x', 'n/m', 'd/e', 'd/b.txt'),
  options({ recursive: fc.constant(true), force: fc.constant(false) }),
);
const step = fc.oneof(
  { weight: 20, arbitrary: fc.tuple(oneOf('sync', 'callback', 'promise'), operation) },
  // `cpSync` has other errors in each version of Node. The view has those of the other forms.
  { weight: 1, arbitrary: fc.tuple(oneOf('callback', 'promise'), copy) },
);

/** Random plans give the same results and errors in the view as on a real copy. */
export async function expectViewToActAsDisk({ node, seed, plans }) {
  const plan = fc.array(step, { minLength: 30, maxLength: 30 });
  const worlds = Array.from({ length: plans }, (_, index) =>
    Object.entries(WORLD).map(([file, content]) => [`worlds/${index}/${file}`, content]),
  );
  const app = project(
    {
      ...Object.fromEntries(worlds.flat()),
      'run.cjs': fs.readFileSync(new URL('run-operations.cjs', import.meta.url)),
      'plans.json': JSON.stringify(fc.sample(plan, { seed, numRuns: plans, unbiased: true })),
    },
    { node },
  );
  const trace = await leavingUntouched(app, () =>
    session(app, {}, { keepWarm: false }).inspect('./run.cjs!./plans.json'),
  );
  expect(trace.error).toBeUndefined();
  const script = "require('./run.cjs')(fs.readFileSync('plans.json')).then(console.log)";
  const { stdout } = await runNode(['-e', script], { cwd: app.root, node });
  const [inView, onDisk] = [trace.result.text, stdout].map((it) => JSON.parse(it));
  expect(inView.node).toBe(onDisk.node);
  expect(onDisk.outcomes).toHaveLength(plans);
  // After a plan's first difference, the others mean nothing.
  const differences = onDisk.outcomes.flatMap((steps, plan) => {
    const at = steps.findIndex((it, index) => it !== inView.outcomes[plan][index]);
    return at < 0 ? [] : `plan ${plan}: ${steps[at]}; in the view: ${inView.outcomes[plan][at]}`;
  });
  expect(differences).toEqual([]);
}

export async function expectTableToBeComplete(node) {
  const script = `fs.promises.open(process.execPath).then((handle) => {
    const owners = { fs, 'fs.promises': fs.promises, FileHandle: Object.getPrototypeOf(handle) };
    const names = Object.entries(owners).flatMap(([owner, members]) =>
      Object.getOwnPropertyNames(members).map((name) => [owner, name]));
    console.log(JSON.stringify(names));
    return handle.close();
  })`;
  const names = JSON.parse((await runNode(['-e', script], { node })).stdout);
  expect(names).toContainEqual(['FileHandle', 'chmod']);
  expect(names.filter(([owner, name]) => treatmentOf(owner, name) === 'refused')).toEqual([]);
}
