import { expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.ts';
import { COMMANDS, COMMANDS_BY_FLAG, FLAGS } from '../../src/cli/flags.ts';
import { helpFor } from '../../src/cli/help.ts';
import { runCli } from '../support/project.mjs';

const listedFlags = (command) =>
  [...helpFor(command).matchAll(/^ {2}--([\w-]+)/gm)].map(([, it]) => it);

test.each(COMMANDS)('%s --help has examples that the command accepts', async (command) => {
  const { code, stdout } = await runCli([command, '--help']);
  expect([code, stdout.split(' ')[2]]).toEqual([0, command]);
  const examples = [...stdout.matchAll(/^ {2}loader-chain (.*)/gm)].map(([, it]) =>
    it.replaceAll("'", '').split(' '),
  );
  expect(new Set(examples.map((it) => parseArguments(it).command))).toEqual(new Set([command]));
});

test('a flag that only some commands take is in the help of just those', () => {
  for (const [flag, commands] of Object.entries(COMMANDS_BY_FLAG)) {
    expect(COMMANDS.filter((it) => listedFlags(it).includes(flag)).sort(), flag).toEqual(
      commands.toSorted(),
    );
  }
});

test('no flag is missing from the help', () => {
  const listed = new Set(['help', ...[undefined, ...COMMANDS].flatMap(listedFlags)]);
  expect([...listed].sort()).toEqual(Object.keys(FLAGS).sort());
});
