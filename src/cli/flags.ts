// The commands and flags of the command line.
export const COMMANDS = [
  'inspect',
  'resolve',
  'build',
  'check',
  'diff',
  'find',
  'rules',
  'show',
] as const;
export type Command = (typeof COMMANDS)[number];

export const FLAGS = {
  issuer: { type: 'string' },
  use: { type: 'string' },
  script: { type: 'string' },
  build: { type: 'string' },
  config: { type: 'string', short: 'c' },
  'config-name': { type: 'string' },
  mode: { type: 'string' },
  env: { type: 'string', multiple: true },
  'node-env': { type: 'string' },
  engine: { type: 'string' },
  'module-bind': { type: 'string', multiple: true },
  timeout: { type: 'string' },
  entry: { type: 'string', multiple: true },
  bundle: { type: 'boolean' },
  inside: { type: 'boolean' },
  summary: { type: 'boolean' },
  step: { type: 'string' },
  compare: { type: 'string' },
  save: { type: 'string' },
  files: { type: 'boolean' },
  fix: { type: 'boolean' },
  'fix-dry-run': { type: 'boolean' },
  format: { type: 'string' },
  'max-warnings': { type: 'string' },
  verbose: { type: 'boolean' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;
export type Flag = keyof typeof FLAGS;

/** The flags that only some commands take. */
export const COMMANDS_BY_FLAG: Partial<Record<Flag, Command[]>> = {
  bundle: ['inspect'],
  inside: ['inspect'],
  summary: ['inspect', 'show'],
  step: ['inspect', 'show'],
  compare: ['inspect', 'show', 'check'],
  save: ['diff'],
  files: ['rules'],
  entry: ['build'],
  use: ['inspect', 'resolve'],
  fix: ['inspect', 'check'],
  'fix-dry-run': ['inspect', 'check'],
  format: ['check'],
  'max-warnings': ['check'],
};
