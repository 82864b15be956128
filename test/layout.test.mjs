import fs from 'node:fs';
import path from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript-eslint';
import { expect, test } from 'vitest';
import { repository } from './support/project.mjs';

const eslint = new ESLint({ cwd: repository, overrideConfig: ts.configs.disableTypeChecked });

test.each([
  ['host/project/node.ts', "import '../../engines/chain';", /src.host may import only/],
  ['cli/terminal.ts', "await import('../worker/debug');", /src.cli may import only/],
  ['worker/debug.ts', "export * from '../host/project/node';", /src.worker may import only/],
  ['model/guards.ts', "import '../source/files';", /may import only: itself/],
  ['engines/rspack/loaders.ts', "import '../webpack/api';", /only by the worker/],
  ['engines/core/api.ts', "import '../rspack';", /only by the worker/],
  ['engines/shipped.ts', "import './builtin';", /only by the worker/],
  ['cli/terminal.ts', "export const name = 'css-loader';", /Ask src.model.loaders/],
  ['model/content.ts', "export type { Trace } from './trace';", /circle: trace.ts → content.ts/],
])('lint refuses, in %s, %s', async (name, line, says) => {
  const filePath = path.join(repository, 'src', name);
  const text = `${fs.readFileSync(filePath, 'utf8')}${line}\n`;
  const [{ messages }] = await eslint.lintText(text, { filePath });
  expect(messages.map(({ message }) => message)).toContainEqual(expect.stringMatching(says));
});
