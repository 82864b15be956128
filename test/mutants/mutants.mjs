// Makes one slip in a healthy project, runs `check --fix`, and lets the real build say what came of it.
import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { install, linkFolder, linkInstall } from '../matrix/installs.mjs';
import { commit } from '../support/git.mjs';
import { createProject } from '../support/project.mjs';
import { behaviourOf } from './behaviour.mjs';
import { FOR_TUNING, HELD_OUT, outsideProject, tool } from './outside.mjs';
import projects from './projects.mjs';
import { settingSlipsIn } from './setting-slips.mjs';
import { slipsIn } from './slips.mjs';

function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export const SETS = {
  own: Object.keys(projects),
  tuning: Object.keys(FOR_TUNING),
  'held-out': Object.keys(HELD_OUT),
};

const projectNamed = (name) => projects[name] ?? outsideProject(name);

/** Every slip of those projects, in an order that the seed decides. */
export function mutantsFor(seed, names = SETS.own, { withSettings = false } = {}) {
  const random = randomFrom(seed);
  return names
    .flatMap((project) => {
      const { files, configs } = projectNamed(project);
      return configs.flatMap((file) =>
        [
          ...(/\.json$|rc$/.test(file) ? [] : slipsIn(files[file], random)),
          ...(withSettings ? settingSlipsIn(files[file], file, random) : []),
        ].map((slip) => ({ ...slip, project, file, order: random() })),
      );
    })
    .sort((a, b) => a.order - b.order);
}

export function setUp(name, changed) {
  const { files, install: own, folder } = projectNamed(name);
  const app = createProject({}, { packages: [] });
  if (folder) linkFolder(folder, app.root);
  // Next.js takes a linked node_modules for a part of the app.
  else if (own) linkInstall(own, app.root);
  else app.write({ node_modules: { link: path.join(install('many-loaders'), 'node_modules') } });
  app.write({ ...files, ...changed });
  return Object.assign(app, { jsdom: folder && tool('jsdom') });
}

const healthyBehaviours = new Map();

function healthyBehaviourOf(name) {
  const observe = async () => {
    const app = setUp(name);
    const behaviour = await behaviourOf(app).finally(app.remove);
    if (behaviour.fails)
      throw new Error(`The healthy project "${name}" fails at ${behaviour.fails} time.`);
    return behaviour;
  };
  if (!healthyBehaviours.has(name)) healthyBehaviours.set(name, observe());
  return healthyBehaviours.get(name);
}

/**
 * `harmless`: the slip changes nothing. `cured`: after the fix, the build behaves as the healthy one.
 * `harmed`: a fix was applied, and neither the build nor the check then shows that it does not.
 * `missed`: all else.
 */
export async function tryMutant({ project, file, text }) {
  const healthy = await healthyBehaviourOf(project);
  const app = setUp(project, { [file]: text });
  try {
    const broken = await behaviourOf(app);
    if (isDeepStrictEqual(broken, healthy)) return { outcome: 'harmless' };
    const startedAt = Date.now();
    const report = await app.check('--fix');
    if (!report.applied?.length) return { outcome: 'missed', report, broken };
    // A fix is written as soon as it has been tried. The check that follows is no part of that.
    const writtenAt = report.applied
      .flatMap(({ files }) => files)
      .map((it) => fs.statSync(it.file).mtimeMs);
    const seconds = (Math.max(...writtenAt) - startedAt) / 1000;
    const fixed = await behaviourOf(app);
    if (isDeepStrictEqual(fixed, healthy)) {
      return { outcome: 'cured', report, seconds, buildSeconds: app.buildSeconds };
    }
    const isSilent = fixed.fails !== 'build' && report.findings.length === 0 && !report.error;
    return { outcome: isSilent ? 'harmed' : 'missed', report, broken };
  } finally {
    app.remove();
  }
}

/**
 * Commits the healthy project, and makes the slip. `named`: each cause of `diff` is a line of the slip.
 * `harmless`: `diff` finds no difference, and neither does the real build's behaviour.
 */
export async function diffMutant({ project, file, text }) {
  const healthy = await healthyBehaviourOf(project);
  const app = setUp(project);
  try {
    commit(app);
    // An innocent change in the same file gives the search something to be wrong about.
    const tidy = /\.json$|rc$/.test(file) ? '' : '\nconst unused = 1;\n';
    const before = app.read(file).split('\n');
    app.write({ [file]: text + tidy });
    const report = await app.diff();
    if (report.code === 0) {
      return {
        outcome: isDeepStrictEqual(await behaviourOf(app), healthy) ? 'harmless' : 'missed',
        report,
      };
    }
    const after = text.split('\n');
    const first = after.findIndex((line, index) => line !== before[index]) + 1;
    const kept = after.toReversed().findIndex((line, index) => line !== before.at(-1 - index));
    const isOfSlip = (it) =>
      it.file === app.path(file) &&
      it.line >= first &&
      it.line <= Math.max(first, after.length - kept);
    const isNamed = report.causes.length > 0 && report.causes.every(isOfSlip);
    return { outcome: isNamed ? 'named' : 'missed', report };
  } finally {
    app.remove();
  }
}
