// Lists and changes the settings of a YAML file. Its comments stay.
import { isCollection, isMap, isNode, isScalar, isSeq, parseDocument, type Document } from 'yaml';
import type { SourceLocation } from '../../model/failure';
import { NotEditable, type Change } from '../../model/suggestion';
import type { DraftFile } from './draft-file';

interface YamlSetting {
  path: string[];
  at: SourceLocation;
  name?: string;
  isPlain: boolean;
  isList: boolean;
}

function documentOf({ file, text }: DraftFile) {
  const document = parseDocument(text);
  if (document.errors.length > 0) throw new NotEditable(`${file} could not be parsed`);
  return document;
}

export function settingsInYaml(draft: DraftFile): YamlSetting[] {
  const below = (owner: unknown, path: string[]): YamlSetting[] => {
    const entries = isMap(owner)
      ? owner.items.map(({ key, value }) => ({ key: String(key), start: key, value }))
      : (isSeq(owner) ? owner.items : []).map((value, index) => ({
          key: String(index),
          start: value,
          value,
        }));
    return entries.flatMap(({ key, start, value }) => [
      {
        path: [...path, key],
        at: draft.locationOf({ start: (isNode(start) && start.range?.[0]) || 0 }),
        name: isSeq(owner) && isScalar(value) ? String(value) : undefined,
        isPlain: isScalar(value),
        isList: isSeq(value),
      },
      ...below(value, [...path, key]),
    ]);
  };
  return below(documentOf(draft).contents, []);
}

export function changeYaml(draft: DraftFile, change: Extract<Change, { path: string[] }>): void {
  const document = documentOf(draft);
  const { path } = change;
  if (change.type === 'remove-setting') removeKeepingComment(document, path);
  else if (change.type === 'append-in-file') {
    if (isCollection(document.getIn(path))) document.addIn(path, change.value);
    else document.setIn(path, [change.value]);
  } else if ('value' in change && change.value !== undefined) document.setIn(path, change.value);
  if (change.type === 'rewrite-setting' && change.key !== undefined) {
    const owner = document.getIn(path.slice(0, -1));
    const pair = isMap(owner) && owner.items.find(({ key }) => String(key) === path.at(-1));
    if (pair && isScalar(pair.key)) pair.key.value = change.key;
  }
  const text = document.toString({
    lineWidth: 0,
    indent: /^ +(?=[^\s#])/m.exec(draft.text)?.[0].length ?? 2,
    indentSeq: !/^( *)[^\s#-].*:\r?\n\1- /m.test(draft.text),
    flowCollectionPadding: /[[{] /.test(draft.text),
  });
  draft.change({ start: 0, end: draft.text.length, text: text.replaceAll('\n', draft.lineEnd) });
}

/** A comment above a key may be about those that follow too. */
function removeKeepingComment(document: Document, path: string[]): void {
  const owner = document.getIn(path.slice(0, -1));
  const keys = isMap(owner) ? owner.items.map(({ key }) => key).filter(isNode) : [];
  const index = keys.findIndex((it) => isScalar(it) && it.value === path.at(-1));
  const [removed, next] = [keys[index], keys[index + 1]];
  if (removed?.commentBefore && next) {
    next.commentBefore = [removed.commentBefore, next.commentBefore].filter(Boolean).join('\n');
  }
  document.deleteIn(path);
}
