import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { EditedRequest } from '../../../src/host/present/edited-request.ts';
import { applyToCurrentText } from '../../../src/host/present/apply-fix.ts';
import { RunState } from '../../../src/host/present/run-state.ts';
import { CANCELLED } from '../../../src/model/failure.ts';
import { ChangedMeanwhile } from '../../../src/source/edits/apply.ts';
import { project } from '../../support/fixture.mjs';

const base64 = (text) => Buffer.from(text).toString('base64');

describe('the state of a view', () => {
  /** With `since` at 0, every file on disk is newer than the run. At Infinity, none is. */
  function started({ since = 0, unsaved } = {}) {
    const app = project({ 'webpack.config.js': '', 'src/a.js': 'saved', 'notes.md': '' });
    const [config, source, other] = ['webpack.config.js', 'src/a.js', 'notes.md'].map(app.path);
    const overlays = unsaved === undefined ? {} : { [source]: base64(unsaved) };
    const run = new RunState({ kind: 'check', folders: [app.root] }, overlays, since);
    run.addInputs({ config: [config], sources: [source] });
    return { app, run, config, source, other };
  }

  test.each([
    [undefined, 'current'],
    [{ kind: 'build', message: '' }, 'failed'],
    [CANCELLED, 'cancelled'],
  ])('runs, and with the error %j is then %s', (error, status) => {
    const { run } = started();
    expect(run.status).toBe('running');
    run.end(error);
    expect(run.status).toBe(status);
  });

  test('is outdated by the files that it was made from, and by no other', () => {
    const { app, run, config, source, other } = started();
    run.end(undefined);
    expect([run.noteChange(other), run.status]).toEqual([false, 'current']);
    expect([run.noteChange(source), run.status, run.hasConfigChanged]).toEqual([
      true,
      'outdated',
      false,
    ]);
    run.noteChange(config);
    expect([run.hasConfigChanged, run.view(app.root).changed]).toEqual([
      true,
      ['src/a.js', 'webpack.config.js'],
    ]);
  });

  test('is not outdated by a late report of an earlier write, but is by typing', () => {
    const { run, source } = started({ since: Infinity });
    run.end(undefined);
    expect([run.noteChange(source), run.noteChange(source, base64('typed'))]).toEqual([
      false,
      true,
    ]);
  });

  test.each([
    [0, true],
    [Infinity, false],
  ])('begun at %d, is outdated by a file that has gone: %s', (since, expected) => {
    const { run, source } = started({ since });
    run.end(undefined);
    fs.rmSync(source);
    expect(run.noteChange(source)).toBe(expected);
  });

  test('is outdated at its end by what was typed while it ran', () => {
    const { run, source } = started({ since: Infinity });
    run.noteChange(source, base64('typed'));
    run.end(undefined);
    expect(run.status).toBe('outdated');
  });

  test('stays current when the text that it used is saved, and not when it is thrown away', () => {
    const { app, run, source } = started({ unsaved: 'typed' });
    run.end(undefined);
    expect(run.view(app.root).unsaved).toEqual(['src/a.js']);
    fs.writeFileSync(source, 'typed');
    expect(run.noteChange(source)).toBe(false);
    fs.writeFileSync(source, 'saved');
    expect(run.noteChange(source)).toBe(true);
  });

  test('after a config that did not load, any file of the folder may be the cure', () => {
    const { run, other } = started();
    run.end({ kind: 'config', message: '' });
    expect([run.noteChange(other), run.status]).toEqual([true, 'outdated']);
  });
});

describe('a fix on text that has changed', () => {
  const edit = (digest, diff = ['+a']) => ({
    title: 'Add a',
    files: [{ file: '/c.js', digest, diff }],
  });
  function site(isOutdated, retried) {
    const applied = [];
    return {
      applied,
      isOutdated,
      async apply({ files: [{ digest }] }) {
        if (digest === 'old') throw new ChangedMeanwhile('/c.js');
        applied.push(digest);
      },
      tryAgain: async () => retried && [{ trial: { outcome: 'works', edit: retried } }],
    };
  }

  test.each([true, false])(
    'is tried again first, where the view knows of the change: %s',
    async (knows) => {
      const it = site(knows, edit('new'));
      await applyToCurrentText(edit('old'), it);
      expect(it.applied).toEqual(['new']);
    },
  );

  test('is refused if it would now change other lines', async () => {
    const it = site(true, edit('new', ['+b']));
    await expect(applyToCurrentText(edit('old'), it)).rejects.toThrow(/no longer fixes it/);
    expect(it.applied).toEqual([]);
  });

  test('is dropped if the second trial is cancelled', async () => {
    const it = site(true, undefined);
    await applyToCurrentText(edit('old'), it);
    expect(it.applied).toEqual([]);
  });
});

test.each([
  ['a!x b!x c!x', undefined],
  ['new!x a!x b!x c!x', undefined],
  ['a!x d!x c!x', 'd!x'],
  ['new!x a!x d!x c!x', 'd!x'],
  ['a!x c!x', 'removed'],
  ['', 'removed'],
])('of the requests a!x b!x c!x, edited into "%s", b!x becomes %s', (now, expected) => {
  const text = (requests) => requests.replace(/\S+/g, "require('$&');");
  const edited = new EditedRequest('/src/index.js');
  edited.successorIn(text('a!x b!x c!x'), 'b!x');
  const next = edited.successorIn(text(now), 'b!x');
  expect(next?.request ?? next).toBe(expected);
});
