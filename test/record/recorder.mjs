import fs from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { expect } from 'vitest';
import { diagnose } from '../../src/host/checks/index.ts';
import { repository } from '../support/project.mjs';
import { readRecording, recordingFile, ROOT } from '../support/recordings.mjs';

export const isRecording = Boolean(process.env.LOADER_CHAIN_RECORD);

const HOME = path.posix.dirname(ROOT);
const DURATION = /^(ms|\w+Ms)$/;
/** Lists that a loader fills in the order in which the disk happens to answer. */
const UNORDERED = /^(dependencies|missing)$/;
/** Lists from a search that climbs to the top of the disk, however far that is. */
const CLIMBING = /^(missing|searched)$/;
/** The frames of Node, of our own worker and of packages: they say nothing about the project. */
const FOREIGN_FRAME = new RegExp(`\\n +at (?![^\\n]*${ROOT}/)[^\\n]*`, 'g');

/** The value as if its project stood at `ROOT`, with no trace of this machine or of this run. */
function portable(value, app) {
  const parent = path.dirname(app.root);
  const checkout = fs.realpathSync(repository);
  // Loaders write relative paths too, and these pass through the checkout's own name.
  const moved = (text) =>
    text
      .replaceAll(`${path.relative(parent, checkout)}/node_modules`, 'node_modules')
      .replaceAll(`${checkout}/node_modules`, `${HOME}/node_modules`)
      .replaceAll(
        `${path.relative(parent, checkout).replace(/\W+/g, '_')}_node_modules`,
        '_node_modules',
      )
      .replaceAll(parent, HOME)
      .replace(FOREIGN_FRAME, '');

  const visit = (it, key) => {
    if (typeof it === 'string') return moved(it);
    if (typeof it === 'number' && DURATION.test(key)) return 1;
    if (Array.isArray(it)) {
      const items = it.map((item) => visit(item, key));
      const kept = CLIMBING.test(key) ? items.filter((item) => item.startsWith(`${HOME}/`)) : items;
      return UNORDERED.test(key) ? kept.sort() : kept;
    }
    if (typeof it !== 'object' || it === null) return it;
    return Object.fromEntries(Object.entries(it).map(([name, own]) => [name, visit(own, name)]));
  };
  return visit(JSON.parse(JSON.stringify(value)), '');
}

/**
 * Code and messages that name an installed file have the checkout's path in their identifiers, widths
 * and cut-off lines. Those texts are left out of the comparison, and so are columns, which they shift.
 */
function comparable(recording) {
  const dependsOnCheckout = (it, key) =>
    key === 'column' ||
    (typeof it === 'string' && /\s/.test(it) && /node_modules|\.\.\/\.\.\//.test(it));
  return JSON.parse(JSON.stringify(recording), (key, it) =>
    dependsOnCheckout(it, key) ? '…' : it,
  );
}

/** What `diagnose` is given. Most of a trace's bulk is webpack's own rules that did not match. */
function undiagnosed(trace, isWhole) {
  const isIdle = ({ author, matched }) => author === 'webpack' && !matched;
  return {
    ...trace,
    setup: trace.setup && { ...trace.setup, node: undefined },
    rules: trace.rules.filter((rule) => isWhole || !isIdle(rule)),
    findings: [],
    children: trace.children.map((child) => undiagnosed(child, false)),
  };
}

/**
 * Under `npm run record`, saves a trace with any other facts. Otherwise it must equal the saved one.
 * `isWhole` keeps all the rules of its outermost request.
 */
export async function record(name, app, { trace, ...facts }, { isWhole = false } = {}) {
  const fresh = portable({ ...facts, trace: undiagnosed(trace, isWhole) }, app);
  const blame = ({ findings }) =>
    findings.map(({ code, tracePath, stepIndex, rule }) => ({ code, tracePath, stepIndex, rule }));
  expect(blame(diagnose(fresh.trace)), 'the recording gives the live findings').toEqual(
    blame(trace),
  );

  if (!isRecording) {
    const advice = `${name} has drifted. If that is intended, run: npm run record`;
    return expect(comparable(fresh), advice).toEqual(comparable(readRecording(name)));
  }
  const file = recordingFile(name);
  const style = { ...(await resolveConfig(file)), filepath: file };
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, await format(JSON.stringify(fresh), style));
}
