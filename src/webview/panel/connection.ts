import type { FromPanel } from '../../model/panel';
import { h, linkButton, type Child } from '../dom';
import { connect } from '../host';

export type Tab = 'output' | 'diff' | 'rules' | 'requests' | 'what-if';

interface ViewState {
  tab: Tab;
  invisibles: boolean;
  wrap: boolean;
  /** The first visible position in the content with this key. */
  scroll?: { key: string; position: number };
}

export const { send, updateViewState, viewState } = connect<FromPanel, ViewState>({
  tab: 'output',
  invisibles: false,
  wrap: false,
});

/** An event handler that sends this message. */
export const sendOnEvent = (message: FromPanel) => () => send(message);

/** A saved trace has no project, so nothing in it leads there. */
export const isSavedTrace = (): boolean => document.body.classList.contains('saved');

/** A link to something of the project's, which in a saved trace is only text. */
export function projectLink(...link: Parameters<typeof linkButton>): Child {
  return isSavedTrace() ? h('span', {}, link[0]) : linkButton(...link);
}
