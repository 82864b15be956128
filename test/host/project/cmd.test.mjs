import { expect, test } from 'vitest';
import { readScript } from '../../../src/host/project/read-script.ts';

test.each([
  ['webpack --config config\\webpack.js', [['webpack', '--config', 'config\\webpack.js']], {}],
  ['SET NODE_ENV=x&& webpack', [['webpack']], { NODE_ENV: 'x' }],
  [
    'set A=x && set "B=y & z" & webpack --env b="%b%"',
    [['webpack', '--env', 'b=y & z']],
    { A: 'x ', B: 'y & z' },
  ],
  [
    '(rimraf dist || echo it\'s ^& gone) && webpack 2>&1 > "a b.log"',
    [['rimraf', 'dist'], ['echo', "it's", '&', 'gone'], ['webpack']],
    {},
  ],
])('cmd.exe reads %s', (line, words, variables) => {
  const { commands } = readScript(line, { folder: '/', variables: {} }, 'cmd.exe');
  expect(commands.map((it) => it.words.map(({ value }) => value))).toEqual(words);
  expect(commands.at(-1).variables).toEqual(variables);
});
