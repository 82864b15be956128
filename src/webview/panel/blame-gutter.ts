import type { Extension } from '@codemirror/state';
import { gutter, GutterMarker } from '@codemirror/view';
import type { StageContent } from '../../model/panel';
import { h } from '../dom';

const COLOURS = 5;

/** The mark beside a line, for the step that last changed it. */
class StepMarker extends GutterMarker {
  override elementClass: string;

  constructor(
    private readonly name: string,
    private readonly showsName: boolean,
    index: number,
  ) {
    super();
    this.elementClass = index === 0 ? 'by-source' : `by-step-${(index - 1) % COLOURS}`;
  }

  override toDOM(): Node {
    return h(
      'span',
      { title: `Last changed by ${this.name}` },
      this.showsName && this.name.replace(/^transform-/, ''),
    );
  }
}

/** A coloured bar beside each line, with the step's name where a run of its lines begins. */
export function blameGutter({ authors, lines }: NonNullable<StageContent['blame']>): Extension {
  const [namedMarkers, plainMarkers] = [true, false].map((showsName) =>
    authors.map((name, index) => new StepMarker(name, showsName, index)),
  );
  const longest = authors.reduce((most, name) => (name.length > most.length ? name : most), '');
  return gutter({
    class: 'blame',
    initialSpacer: () => new StepMarker(longest, true, 0),
    lineMarker(view, { from }) {
      const line = view.state.doc.lineAt(from).number - 1;
      const author = lines[line] ?? -1;
      // A single blank line does not end a step's run of lines.
      const above = lines[line - 1] === -1 ? lines[line - 2] : lines[line - 1];
      return (author === above ? plainMarkers : namedMarkers)?.[author] ?? null;
    },
  });
}
