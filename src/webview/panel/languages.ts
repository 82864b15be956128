import { css } from '@codemirror/lang-css';
import { html } from '@codemirror/lang-html';
import { javascript } from '@codemirror/lang-javascript';
import { json } from '@codemirror/lang-json';
import { sass } from '@codemirror/lang-sass';
import { HighlightStyle, syntaxHighlighting, type LanguageSupport } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';
import type { Language } from '../../model/panel';

const GRAMMARS: Record<Language, (() => LanguageSupport) | undefined> = {
  js: () => javascript({ jsx: true }),
  ts: () => javascript({ jsx: true, typescript: true }),
  css,
  scss: sass,
  less: sass,
  html,
  vue: html,
  json,
  txt: undefined,
};

/** The colours are in `editor.css`, where they follow the kind of theme. */
const TOKEN_CLASSES = HighlightStyle.define([
  { tag: [tags.keyword, tags.bool, tags.null, tags.tagName], class: 'token-keyword' },
  { tag: [tags.controlKeyword, tags.moduleKeyword], class: 'token-control' },
  { tag: [tags.string, tags.regexp, tags.color, tags.atom], class: 'token-string' },
  { tag: [tags.number, tags.unit], class: 'token-number' },
  { tag: tags.comment, class: 'token-comment' },
  { tag: [tags.variableName, tags.propertyName, tags.attributeName], class: 'token-name' },
  {
    tag: [tags.function(tags.variableName), tags.function(tags.propertyName), tags.className],
    class: 'token-function',
  },
  { tag: tags.typeName, class: 'token-type' },
]);

export function highlighting(language: Language): Extension {
  const grammar = GRAMMARS[language];
  return grammar ? [grammar().language, syntaxHighlighting(TOKEN_CLASSES)] : [];
}
