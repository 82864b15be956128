import type { Extension } from '@codemirror/state';
import { gutter, GutterMarker } from '@codemirror/view';
import type { StageContent } from '../../model/panel';
import { h } from '../dom';

const COLOURS = 5;

class Author extends GutterMarker {
  override elementClass: string;

  constructor(
    private readonly name: string,
    private readonly isNamed: boolean,
    index: number,
  ) {
    super();
    this.elementClass = index === 0 ? 'by-source' : `by-step-${(index - 1) % COLOURS}`;
  }

  override toDOM(): Node {
    return h(
      'span',
      { title: `Last changed by ${this.name}` },
      this.isNamed && this.name.replace(/^transform-/, ''),
    );
  }
}

/** A coloured bar beside each line, with the step's name where a run of its lines begins. */
export function blameGutter({ authors, lines }: NonNullable<StageContent['blame']>): Extension {
  const [named, bare] = [true, false].map((isNamed) =>
    authors.map((name, index) => new Author(name, isNamed, index)),
  );
  const longest = authors.reduce((most, name) => (name.length > most.length ? name : most), '');
  return gutter({
    class: 'blame',
    initialSpacer: () => new Author(longest, true, 0),
    lineMarker(view, { from }) {
      const line = view.state.doc.lineAt(from).number - 1;
      const author = lines[line] ?? -1;
      const above = lines[line - 1] === -1 ? lines[line - 2] : lines[line - 1];
      return (author === above ? bare : named)?.[author] ?? null;
    },
  });
}
