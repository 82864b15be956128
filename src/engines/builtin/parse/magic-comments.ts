import type { AnyNode, Comment } from 'acorn';
import { MAGIC_COMMENTS } from '../support';

interface MagicComments {
  ignore: boolean;
  chunkName?: string;
  /** The settings that this engine does not follow. */
  unknown: string[];
}

const SETTING = /\b(webpack[A-Z]\w*)["']?\s*:\s*(?:(["'`])(.*?)\2|(\w+))?/g;

/** Reads the comments within an `import()` or a `new URL()`. */
export function readMagicComments(node: AnyNode, comments: Comment[]): MagicComments {
  const settings = new Map(
    comments
      .filter(({ start }) => start > node.start && start < node.end)
      .flatMap(({ value }) => [...value.matchAll(SETTING)])
      .map(([, key = '', , quoted, bare]) => [key, quoted ?? bare]),
  );
  // `lazy` is the default, and what this engine does.
  if (settings.get('webpackMode') === 'lazy') settings.delete('webpackMode');
  return {
    ignore: settings.get('webpackIgnore') === 'true',
    chunkName: settings.get('webpackChunkName'),
    unknown: [...settings.keys()].filter((key) => !MAGIC_COMMENTS.includes(key)),
  };
}
