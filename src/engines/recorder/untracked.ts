let tracking = true;

/** Whether reads from the disk are now recorded as the project's. */
export const isTracking = (): boolean => tracking;

/** Runs our own reads unrecorded, so that they neither make the worker stale nor count as a loader's. */
export function untracked<T>(work: () => T): T {
  const before = tracking;
  tracking = false;
  try {
    return work();
  } finally {
    tracking = before;
  }
}
