/** Each limit is well above real use. `docs/security.md` says what happens when one is reached. */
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
  /** The number and the total bytes of the files that the search for uses reads. */
  searchedFiles: 50_000,
  searchedBytes: 128 * 1024 * 1024,
  /** Bytes of one of those files. */
  searchedFileSize: 2 * 1024 * 1024,
  /**
   * In one search for uses: the importers that it follows, those whose loaders it runs, and those
   * whose loaders it runs without finding the import.
   */
  importersFollowed: 2000,
  importersRun: 300,
  importersRunInVain: 10,
  /** Uses that are run for one file. */
  uses: 16,
  /**
   * In the search for one fix: the edits that it may combine, the trials that it runs, and the time
   * after which it starts no more.
   */
  editsInFix: 3,
  fixTrials: 10,
  fixSearchSeconds: 90,
  /** Fixes that are offered for one finding. */
  fixesOffered: 3,
  /**
   * In the search that removes settings to find a cause: its runs in a running worker, and its runs
   * that need a new one.
   */
  warmRemovals: 40,
  coldRemovals: 16,
  /**
   * In a build in memory, a busy plugin gets this many times the timeout. An idle one gets the
   * timeout once.
   */
  timeoutsForWork: 20,
  /** How long a worker is kept with nothing to do. */
  idleMs: 3 * 60_000,
  /** Bytes of the compile cache. */
  compileCache: 400_000_000,
  /** For a saved trace: its size in bytes, the depth of its JSON, and its number of steps. */
  savedTrace: 128_000_000,
  savedDepth: 450,
  savedSteps: 4000,
} as const;

export const DEFAULT_TIMEOUT_SECONDS = 30;
