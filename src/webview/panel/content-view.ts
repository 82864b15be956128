import { standardKeymap } from '@codemirror/commands';
import { unifiedMergeView } from '@codemirror/merge';
import { searchKeymap } from '@codemirror/search';
import {
  EditorSelection,
  EditorState,
  Text,
  type Extension,
  type SelectionRange,
} from '@codemirror/state';
import {
  Decoration,
  EditorView,
  highlightSpecialChars,
  highlightWhitespace,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import type { StageContent, StageSelection } from '../../model/panel';
import { h, redraw } from '../dom';
import { blameGutter } from './blame-gutter';
import { updateViewState, viewState, send } from './connection';
import './editor.css';
import { highlighting } from './languages';

/** Past this many characters, highlighting would make scrolling stutter. */
const MAX_HIGHLIGHTED_LENGTH = 1_000_000;
/** The diff draws each removed stretch whole, however long it is. */
const MAX_DIFF_LENGTH = 500_000;
const REVEAL_DELAY_MS = 120;
const INVISIBLE = /[\r\u00a0\u2000-\u200d\u202f\u2060\u3000]/g;
const FOUND = Decoration.mark({ class: 'found' });
const STYLE_NONCE = EditorView.cspNonce.of(document.currentScript?.nonce ?? '');

/** A stage's content: an image, and its text or its diff in a read-only editor. */
export class ContentView {
  private readonly preview = h('div', { class: 'preview' });
  private readonly status = h('p', { class: 'status quiet', role: 'status' });
  private readonly editor = new EditorView({ extensions: STYLE_NONCE });
  private readonly frame = h('div', { class: 'editor' }, this.editor.dom);
  readonly element = h('div', { class: 'content' }, this.preview, this.frame, this.status);
  private shown?: { content: StageContent; settings: string };
  private revealTimer?: number;

  constructor() {
    const { scrollDOM } = this.editor;
    scrollDOM.addEventListener('scroll', () => {
      if (!this.shown || scrollDOM.clientHeight === 0) return;
      updateViewState({
        scroll: {
          key: this.shown.content.key,
          position: this.editor.lineBlockAtHeight(scrollDOM.scrollTop).from,
        },
      });
    });
  }

  show(content: StageContent): void {
    const settings = `${viewState.tab} ${String(viewState.invisibles)} ${String(viewState.wrap)}`;
    const before = this.shown;
    if (before?.content === content && before.settings === settings) return;
    this.shown = { content, settings };

    const { text, image, key } = content;
    redraw(this.preview, image && h('img', { src: image, alt: 'The image at this step' }));
    this.frame.hidden = text === undefined;
    this.element.classList.toggle('empty', text === undefined);
    this.showStatus([content.remark, ...statusNotes(content)].filter(Boolean).join(' · '));

    const { scrollDOM } = this.editor;
    const { scrollTop, scrollLeft } = scrollDOM;
    const doc = toDocument(text ?? '');
    this.editor.setState(EditorState.create({ doc, extensions: this.extensions(content) }));
    // After a run in which the step failed and had no text, the stored position is used instead.
    const isSameView =
      before?.content.key === key &&
      before.content.text !== undefined &&
      before.settings === settings;
    const range = content.selection && rangeOf(content.selection, doc);
    if (range) this.editor.dispatch({ selection: range });
    const isSameSelection = before?.content.selection?.text === content.selection?.text;
    if (isSameView && isSameSelection) {
      scrollDOM.scrollTo(scrollLeft, scrollTop);
    } else if (range) {
      this.editor.dispatch({ effects: EditorView.scrollIntoView(range, { y: 'center' }) });
    } else {
      const position =
        viewState.scroll?.key === key ? Math.min(viewState.scroll.position, doc.length) : 0;
      this.editor.dispatch({
        effects: EditorView.scrollIntoView(position, { y: 'start', yMargin: position ? 0 : 5 }),
      });
    }
  }

  showStatus(text: string): void {
    this.status.textContent = text;
  }

  private extensions(content: StageContent): Extension {
    const { text = '', base, blame, language, isHex } = content;
    const isDiff = viewState.tab === 'diff' && base !== undefined && isComparable(content);
    return [
      EditorState.readOnly.of(true),
      STYLE_NONCE,
      EditorView.contentAttributes.of({
        'aria-label': 'Content of the selected step',
        tabindex: '0',
      }),
      keymap.of([...standardKeymap, ...searchKeymap]),
      content.selection ? markSelection(content.selection) : [],
      highlightSpecialChars(viewState.invisibles ? { addSpecialChars: INVISIBLE } : {}),
      viewState.invisibles ? highlightWhitespace() : [],
      viewState.wrap && !isHex ? EditorView.lineWrapping : [],
      text.length > MAX_HIGHLIGHTED_LENGTH ? [] : highlighting(language),
      blame && !isDiff ? blameGutter(blame) : [],
      isHex ? [] : [lineNumbers(), this.revealOnSelect()],
      isDiff
        ? unifiedMergeView({
            original: toDocument(base),
            mergeControls: false,
            collapseUnchanged: base === text ? undefined : { margin: 3, minSize: 8 },
            diffConfig: { scanLimit: 5000, timeout: 150 },
          })
        : [],
    ];
  }

  private revealOnSelect(): Extension {
    return EditorView.updateListener.of(({ transactions, state }) => {
      if (!transactions.some((it) => it.isUserEvent('select'))) return;
      const { from } = state.selection.main;
      const line = state.doc.lineAt(from);
      clearTimeout(this.revealTimer);
      this.revealTimer = window.setTimeout(
        () => send({ type: 'reveal', line: line.number - 1, column: from - line.from }),
        REVEAL_DELAY_MS,
      );
    });
  }
}

/** With invisible characters on, the CR of a CRLF stays in its line, where it can be seen. */
function toDocument(text: string): Text {
  return Text.of(text.split(viewState.invisibles ? /\r(?!\n)|\n/ : /\r\n?|\n/));
}

function rangeOf({ text, offset }: StageSelection, doc: Text): SelectionRange | undefined {
  const wanted = toDocument(text).toString();
  const whole = doc.toString();
  const [from] = [whole.lastIndexOf(wanted, offset), whole.indexOf(wanted, offset)]
    .filter((it) => it >= 0)
    .sort((a, b) => Math.abs(a - offset) - Math.abs(b - offset));
  return from === undefined ? undefined : EditorSelection.range(from, from + wanted.length);
}

/** A browser shows no selection in a view that does not have the focus. */
function markSelection(selection: StageSelection): Extension {
  return EditorView.decorations.compute([], ({ doc }) => {
    const { from = 0, to = 0 } = rangeOf(selection, doc) ?? {};
    return from < to ? Decoration.set(FOUND.range(from, to)) : Decoration.none;
  });
}

function isComparable({ text = '', base = '' }: StageContent): boolean {
  return Math.max(text.length, base.length) <= MAX_DIFF_LENGTH;
}

function statusNotes(content: StageContent): string[] {
  const { text, base } = content;
  if (text === undefined) return [];
  if (viewState.tab !== 'diff' || base === undefined) {
    return text.length > MAX_HIGHLIGHTED_LENGTH ? ['Too large to highlight'] : [];
  }
  if (base === text) return ['Unchanged'];
  return isComparable(content) ? [] : ['Too large to compare here: open it in the diff editor'];
}
