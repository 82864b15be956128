import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { base64Of } from './oracle.mjs';
import { ownBuild } from './own-build.mjs';
import { session } from './session.mjs';

/** Each file ships files of these extensions, and the project's own build has them in `dist`. */
export async function expectShipped(app, extensions) {
  const { inspect } = session(app);
  expect((await ownBuild(app)).code).toBe(0);
  for (const [name, expected] of Object.entries(extensions)) {
    const { shipped, error } = await inspect(app.path(name), { bundle: true });
    expect([error, shipped?.map(({ file }) => path.extname(file).slice(1))], name).toEqual([
      undefined,
      expected,
    ]);
    for (const { file, content } of shipped) {
      const built = fs.readFileSync(app.path(`dist/${file}`));
      // The real sheet has other modules' CSS too.
      if (file.endsWith('.css')) expect(String(built)).toContain(content.text.trim());
      else expect(built.toString('base64')).toBe(base64Of(content));
    }
  }
}
