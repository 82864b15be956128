const CLICKABLE = 'button, summary, label, [role=option]';

interface VsCodeApi<Outgoing, ViewState> {
  postMessage(message: Outgoing): void;
  getState(): ViewState | undefined;
  setState(state: ViewState): void;
}

declare function acquireVsCodeApi<Outgoing, ViewState>(): VsCodeApi<Outgoing, ViewState>;

interface Connection<Outgoing, ViewState> {
  send: (message: Outgoing) => void;
  /** What the view keeps for itself while it is hidden, and over a window reload. */
  viewState: Readonly<ViewState>;
  updateViewState: (change: Partial<ViewState>) => void;
}

/** The webview's line to the extension. */
export function connect<Outgoing, ViewState extends object>(
  initial: ViewState,
): Connection<Outgoing, ViewState> {
  const api = acquireVsCodeApi<Outgoing, ViewState>();
  const viewState = { ...initial, ...api.getState() };
  return {
    viewState,
    send: (message) => api.postMessage(message),
    updateViewState: (change) => api.setState(Object.assign(viewState, change)),
  };
}

/**
 * Passes on the extension's messages, but not while the mouse button is down. A redraw between
 * press and release would replace the button under the pointer, and the click would be lost.
 */
export function onMessage<Incoming>(handle: (event: MessageEvent<Incoming>) => void): void {
  const waiting: MessageEvent<Incoming>[] = [];
  let isPressed = false;
  const deliver = () => {
    if (!isPressed) for (const event of waiting.splice(0)) handle(event);
  };
  window.addEventListener('message', (event: MessageEvent<Incoming>) => {
    waiting.push(event);
    deliver();
  });
  window.addEventListener('pointerdown', ({ target }) => {
    // Not for every press: the popup of a `select` swallows the release.
    isPressed = target instanceof Element && target.closest(CLICKABLE) !== null;
  });
  for (const type of ['pointerup', 'pointercancel', 'contextmenu', 'blur']) {
    window.addEventListener(type, () => {
      isPressed = false;
      // In a new task, so that the click is dispatched first.
      setTimeout(deliver);
    });
  }
}
