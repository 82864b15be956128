import { expect, test } from 'vitest';
import { project } from '../support/fixture.mjs';
import { recordingNames } from '../support/recordings.mjs';
import { session } from '../support/session.mjs';
import projects from './projects.mjs';
import { record } from './recorder.mjs';

for (const [folder, { files, traces, isWhole }] of Object.entries(projects)) {
  test(`projects/${folder}`, async () => {
    const app = project(files);
    const usual = session(app);
    for (const [name, [request, job, choices]] of Object.entries(traces)) {
      const trace = await (choices ? session(app, choices) : usual).inspect(request, job);
      await record(`${folder}/${name}`, app, { trace }, { isWhole });
    }
  });
}

test('no recording is left over', () => {
  const wanted = Object.entries(projects).flatMap(([folder, { traces }]) =>
    Object.keys(traces).map((name) => `${folder}/${name}`),
  );
  expect(recordingNames().filter((name) => !name.startsWith('findings/'))).toEqual(wanted.sort());
});
