import path from 'node:path';
import type { Mention, MentionQuery } from '../../../model/search';
import { nearestManifest } from '../../../source/manifest';
import { findMentions, pathIn } from '../../../source/mentions';
import { isInside } from '../../../source/paths';
import { targetOf } from '../../../source/target';
import { workspaceAround } from '../workspaces';
import { ProjectText } from './project-text';

/** The text of the last project that was searched, so that the next search reads little. */
let lastProject: { root: string; text: ProjectText } | undefined;

/** Finds the places in a project's text that mention a file. It reads while the worker loads the config. */
export class TextSearch {
  private readonly text: ProjectText;
  private readonly ready: Promise<void>;

  /** The folders of `files` are searched even if they are ignored, or outside the root. */
  constructor(root: string, files: string[]) {
    lastProject = lastProject?.root === root ? lastProject : { root, text: new ProjectText() };
    this.text = lastProject.text;
    const packages = [
      ...files.map((it) => nearestManifest(path.dirname(it))),
      ...workspaceAround(root).members,
    ]
      .flatMap((it) => (it ? [path.dirname(it.path)] : []))
      // A package that contains the project is not searched, unless a wanted file is outside the
      // project.
      .filter((it) => !isInside(it, root) || files.some((file) => !isInside(root, file)));
    const folders = [root, ...files.map((it) => path.dirname(it)), ...packages];
    // Reading waits for one turn, so that the worker is started first.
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
  }: MentionQuery): Promise<Mention[]> => {
    await this.ready;
    const { files } = this.text;
    const target = targetOf(file, aliases, identifiers);
    return [...files].flatMap(([importer, { text, patterns }]) => [
      ...findMentions(importer, text, target),
      ...patterns.filter((it) => patternMayMatch(it, file)),
    ]);
  };
}

function patternMayMatch({ file: importer, specifier }: Mention, file: string): boolean {
  const fixedStart = pathIn(specifier).replace(/\*.*/, '');
  if (fixedStart.startsWith('.')) {
    return file.startsWith(path.resolve(path.dirname(importer), fixedStart));
  }
  // The alias could lead anywhere, but the folders after it must be in the file's path.
  const folders = fixedStart.split('/').slice(1, -1);
  return fixedStart !== '' && folders.every((it) => file.split(path.sep).includes(it));
}
