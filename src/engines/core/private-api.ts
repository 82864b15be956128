// What the shared code needs of any webpack-like compiler, beyond its documented API.

/** `plugin-taps.ts` reads and replaces the taps of hooks. */
export const COMPILER_API = [
  'compile',
  'isChild',
  'inputFileSystem',
  'hooks.make.taps',
  'hooks.make._insert',
];
