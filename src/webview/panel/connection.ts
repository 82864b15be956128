import type { FromPanel } from '../../model/panel';
import { connect } from '../host';

export type Tab = 'output' | 'diff' | 'rules' | 'requests' | 'what-if';

interface Saved {
  tab: Tab;
  invisibles: boolean;
  wrap: boolean;
  /** The first visible position in the content with this key. */
  scroll?: { key: string; position: number };
}

export const { send, save, saved } = connect<FromPanel, Saved>({
  tab: 'output',
  invisibles: false,
  wrap: false,
});

/** A handler that sends this message. */
export const sends = (message: FromPanel) => () => send(message);
