let tracking = true;

/** Whether a read from disk now counts towards making the worker stale. */
export const isTracking = (): boolean => tracking;

export function untracked<T>(work: () => T): T {
  const before = tracking;
  tracking = false;
  try {
    return work();
  } finally {
    tracking = before;
  }
}
