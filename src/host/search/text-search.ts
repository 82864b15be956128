import path from 'node:path';
import type { Mention, MentionQuery } from '../../model/search';
import { nearestManifest } from '../../source/manifest';
import { findMentions, pathIn } from '../../source/mentions';
import { isInside } from '../../source/paths';
import { targetOf } from '../../source/target';
import { workspaceAround } from '../project/workspaces';
import { ProjectText } from './project-text';

const MOST_SIBLINGS = 10;

/** The text of the last project that was searched, so that the next search reads little. */
let kept: { root: string; text: ProjectText } | undefined;

/** Answers the questions of one search. The text is read meanwhile, as the worker loads the config. */
export class TextSearch {
  private readonly text: ProjectText;
  private readonly ready: Promise<void>;

  /** `files` are looked around even if they lie in an ignored folder, or outside the root. */
  constructor(root: string, files: string[]) {
    kept = kept?.root === root ? kept : { root, text: new ProjectText() };
    this.text = kept.text;
    const packages = [
      ...files.map((it) => nearestManifest(path.dirname(it))),
      ...workspaceAround(root),
    ]
      .flatMap((it) => (it ? [path.dirname(it.path)] : []))
      // A package above the project is no part of it.
      .filter((it) => !isInside(it, root) || files.some((file) => !isInside(root, file)));
    const folders = [root, ...files.map((it) => path.dirname(it)), ...packages];
    // The worker is started first.
    this.ready = new Promise((resolve) => setTimeout(resolve)).then(() =>
      this.text.refresh(folders),
    );
  }

  get shortfall(): string | undefined {
    return this.text.shortfall;
  }

  readonly whoMentions = async ({
    file,
    aliases,
    identifiers,
    siblings,
  }: MentionQuery): Promise<Mention[]> => {
    await this.ready;
    const { files } = this.text;
    if (siblings) {
      return [...files.keys()]
        .filter(
          (it) =>
            it !== file &&
            path.extname(it) === path.extname(file) &&
            !path.basename(it).startsWith('_'),
        )
        .slice(0, MOST_SIBLINGS)
        .map((it) => ({ file: it, line: 1, column: 1, specifier: '', kind: 'other' }));
    }
    const target = targetOf(file, aliases, identifiers);
    return [...files].flatMap(([importer, { text, patterns }]) => [
      ...findMentions(importer, text, target),
      ...patterns.filter((it) => mayCover(it, file)),
    ]);
  };
}

function mayCover({ file: importer, specifier }: Mention, file: string): boolean {
  const start = pathIn(specifier).replace(/\*.*/, '');
  if (start.startsWith('.')) return file.startsWith(path.resolve(path.dirname(importer), start));
  // An alias could lead anywhere, but the folders after it must be on the way.
  const folders = start.split('/').slice(1, -1);
  return start !== '' && folders.every((it) => file.split(path.sep).includes(it));
}
