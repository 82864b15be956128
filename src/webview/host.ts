interface VsCodeApi<Outgoing, Saved> {
  postMessage(message: Outgoing): void;
  getState(): Saved | undefined;
  setState(state: Saved): void;
}

declare function acquireVsCodeApi<Outgoing, Saved>(): VsCodeApi<Outgoing, Saved>;

/** `saved` is what the view keeps for itself while it is hidden, and over a window reload. */
export function connect<Outgoing, Saved extends object>(initial: Saved) {
  const api = acquireVsCodeApi<Outgoing, Saved>();
  const saved = { ...initial, ...api.getState() };
  return {
    saved: saved as Readonly<Saved>,
    send: (message: Outgoing) => api.postMessage(message),
    save: (change: Partial<Saved>) => api.setState(Object.assign(saved, change)),
  };
}
