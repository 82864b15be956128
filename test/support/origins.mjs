// Holds `find` against a real build, whose source maps are the oracle.
import fs from 'node:fs';
import path from 'node:path';
import { TraceMap, traceSegment } from '@jridgewell/trace-mapping';
import { parse, tokTypes } from 'acorn';
import fc from 'fast-check';

export function placeAt(file, text, offset) {
  const lines = text.slice(0, offset).split('\n');
  return { file, line: lines.length, column: lines.at(-1).length + 1 };
}

function stringsIn(text) {
  const tokens = [];
  parse(text, { ecmaVersion: 'latest', onToken: tokens });
  return tokens
    .filter(({ type }) => type === tokTypes.string)
    .map(({ start, end }) => ({ text: text.slice(start + 1, end - 1), offset: start + 1 }))
    .filter(({ text }) => text.length < 100 && /[a-z]{4}/i.test(text) && text !== 'use strict');
}

const selectorsIn = (text) =>
  [...text.matchAll(/(?<=(?:^|[{}])\s*)\.[a-z][\w-]+/gi)].map((it) => ({
    text: it[0],
    offset: it.index,
  }));

/** Each string and selector of the output, with the file that its map names. The runtime has no file. */
export function mappedTexts(root, folder) {
  const files = fs.readdirSync(folder, { recursive: true }).map((it) => path.join(folder, it));
  return files
    .filter((it) => /\.(js|css)$/.test(it) && files.includes(`${it}.map`))
    .flatMap((file) => {
      const text = fs.readFileSync(file, 'utf8');
      const map = new TraceMap(fs.readFileSync(`${file}.map`, 'utf8'));
      return (file.endsWith('.js') ? stringsIn(text) : selectorsIn(text)).flatMap((it) => {
        const place = placeAt(file, text, it.offset);
        const [column, index] = traceSegment(map, place.line - 1, place.column - 1) ?? [];
        // Only a mapping that starts at the text, or at its quote, says where that is from.
        const named = (column >= place.column - 2 && map.sources[index]) || '';
        const relative = named.replace(/^webpack:\/\/[^/]*\/|\?.*/g, '');
        const source = path.resolve(root, relative);
        const isFile = fs.statSync(source, { throwIfNoEntry: false })?.isFile();
        return isFile ? { text: it.text, place, source: fs.realpathSync(source) } : [];
      });
    });
}

/**
 * The picks whose first place is another file, by their text and by their place.
 * A text that several files ship is right with any of them.
 */
export function missesOf(search, all, { seed, count }) {
  const picks = fc.sample(fc.shuffledSubarray(all, { minLength: count, maxLength: count }), {
    seed,
    numRuns: 1,
  })[0];
  const firstFor = (query) => search.find(query, 0, 1).places[0]?.file;
  const withAnswers = (queryOf) => picks.map((it) => ({ ...it, found: firstFor(queryOf(it)) }));
  return {
    byText: withAnswers(({ text }) => text).filter(
      ({ text, found }) => !all.some((it) => it.text === text && it.source === found),
    ),
    byPlace: withAnswers(({ place }) => place).filter(({ source, found }) => found !== source),
  };
}

export function removeMaps(folder) {
  for (const name of fs.readdirSync(folder, { recursive: true })) {
    if (name.endsWith('.map')) fs.rmSync(path.join(folder, name));
  }
}
