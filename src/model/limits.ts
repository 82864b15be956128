/** Each is well above real use. `docs/security.md` says what happens past them. */
export const LIMITS = {
  /** Bytes kept of one source or output. */
  content: 32 * 1024 * 1024,
  /** Nested requests shown for one inspection. */
  nestedRequests: 200,
  /** Characters in a request. */
  requestLength: 100_000,
  /** Characters in a text to find. */
  foundText: 2000,
  /** Characters kept of what one step prints, and of one message. */
  log: 64 * 1024,
  /** Warnings, errors or emitted files kept for one step. */
  stepEntries: 500,
  /** Files, and their bytes, in which the search for uses looks. */
  searchedFiles: 50_000,
  searchedBytes: 128 * 1024 * 1024,
  /** Bytes of one of those files. */
  searchedFileSize: 2 * 1024 * 1024,
  /** Importers that one search follows, those whose loaders it runs, and those that it runs in vain. */
  importersFollowed: 2000,
  importersRun: 300,
  importersRunInVain: 10,
  /** Uses that are run for one file. */
  uses: 16,
  /** Of the search for one fix: the edits that it may join, its trials, and when it starts no more. */
  editsInFix: 3,
  fixTrials: 10,
  fixSearchSeconds: 90,
  /** Fixes that are offered for one finding. */
  fixesOffered: 3,
  /** Of the search that takes settings away: its runs in a warm worker, and in new ones. */
  warmRemovals: 40,
  coldRemovals: 16,
  /** How many timeouts long a plugin may work in a build in memory. One that only waits gets one. */
  timeoutsForWork: 20,
  /** How long a worker is kept with nothing to do. */
  idleMs: 3 * 60_000,
  /** Bytes of the compile cache. */
  compileCache: 400_000_000,
  /** Of a saved trace: its bytes, the levels of its JSON, and its steps. */
  savedTrace: 128_000_000,
  savedDepth: 450,
  savedSteps: 4000,
} as const;

export const DEFAULT_TIMEOUT_SECONDS = 30;
