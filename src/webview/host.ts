interface VsCodeApi<Outgoing, Saved> {
  postMessage(message: Outgoing): void;
  getState(): Saved | undefined;
  setState(state: Saved): void;
}

declare function acquireVsCodeApi<Outgoing, Saved>(): VsCodeApi<Outgoing, Saved>;

interface Connection<Outgoing, Saved> {
  send: (message: Outgoing) => void;
  /** What the view keeps for itself while it is hidden, and over a window reload. */
  saved: Readonly<Saved>;
  save: (change: Partial<Saved>) => void;
}

export function connect<Outgoing, Saved extends object>(
  initial: Saved,
): Connection<Outgoing, Saved> {
  const api = acquireVsCodeApi<Outgoing, Saved>();
  const saved = { ...initial, ...api.getState() };
  return {
    saved,
    send: (message) => api.postMessage(message),
    save: (change) => api.setState(Object.assign(saved, change)),
  };
}
