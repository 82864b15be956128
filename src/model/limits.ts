/** Each is well above real use. `docs/security.md` says what happens past them. */
export const LIMITS = {
  /** Bytes kept of one source or output. */
  content: 32 * 1024 * 1024,
  /** Nested requests shown for one inspection. */
  nestedRequests: 200,
  /** Characters in a request. */
  requestLength: 100_000,
  /** Characters kept of what one step prints, and of one message. */
  log: 64 * 1024,
  /** Warnings, errors or emitted files kept for one step. */
  stepEntries: 500,
} as const;

export const DEFAULT_TIMEOUT_SECONDS = 30;
