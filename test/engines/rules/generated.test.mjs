import path from 'node:path';
import { expect, test } from 'vitest';
import { project } from '../../support/fixture.mjs';
import { generatedProject } from '../../support/generated-rules.mjs';
import { expectParity, plainWebpack } from '../../support/oracle.mjs';
import { session } from '../../support/session.mjs';

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  'rule set %i: both engines and the verdicts agree with webpack',
  async (seed) => {
    const { files, requests } = generatedProject(seed);
    const app = project(files);
    const oracle = await plainWebpack(app.root, requests);
    expect(oracle.entries.some(({ loaders }) => loaders.length > 2)).toBe(true);

    for (const engine of ['webpack', 'builtin']) {
      const { inspect } = session(app, { engine });
      for (const [index, request] of requests.entries()) {
        const trace = await inspect(request);
        expectParity(trace, oracle, index);
        expect(trace.notices).toEqual([]);

        const inline = request.replace(/.*!=!/, '').match(/l\d/g) ?? [];
        const claimed = trace.rules
          .filter(({ matched }) => matched)
          .flatMap(({ loaders }) => loaders);
        const chosen = oracle.entries[index].loaders.map((file) => path.basename(file, '.js'));
        expect([...inline, ...claimed].sort(), request).toEqual(chosen.sort());
      }
    }
  },
);
