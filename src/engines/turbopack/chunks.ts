// Turbopack has no API for its modules, but its unminified chunks name each, with its layer.
import fs from 'node:fs';
import path from 'node:path';
import { isInstalled } from '../../model/format';
import { isFile } from '../../source/files';

/** What Turbopack made of a file in one layer. */
export interface ChunkModule {
  file: string;
  query: string;
  layer: string;
  /** `ecmascript`, `css`, `css module` and so on. */
  type: string;
  code: string;
  issuer?: string;
}

const ID = String.raw`\[project\]/([^"\n]+?) \[([\w-]+)\] \(([^)"\n]+)\)`;
const SCRIPT_HEADER =
  /"(\[[^\n]*?)",\s*(?=\(\(?(?:function ?\()?__turbopack_context__|\(\(\) ?=>)/g;
const SHEET_HEADER = /^\/\* (\[project\][^\n]*) \*\/$/gm;

/** The file behind a name that Turbopack has given more endings, as `a.txt.js` for `as: '*.js'`. */
export function fileBehind(name: string): string | undefined {
  if (isFile(name)) return name;
  const ending = path.extname(name);
  return ending === '' ? undefined : fileBehind(name.slice(0, -ending.length));
}

/** `root` is the folder that Turbopack calls `[project]`, and `files` are the chunks. */
export function modulesIn(files: string[], root: string): ChunkModule[] {
  const byId = new Map<string, ChunkModule>();
  const isOwnId = new RegExp(`^${ID}(?: <locals>)?$`);
  for (const chunk of files) {
    const text = fs.readFileSync(chunk, 'utf8');
    const headers = [...text.matchAll(chunk.endsWith('.css') ? SHEET_HEADER : SCRIPT_HEADER)];
    for (const [index, header] of headers.entries()) {
      // A list of ids may stand before one factory, and other code before that list.
      const id = header[1]?.replace(/^.*"/, '') ?? '';
      const [, named, layer = '', type = ''] = isOwnId.exec(id) ?? [];
      // A type with a comma is one of Next's wrappers around the module.
      if (named === undefined || type.includes(',') || byId.has(id)) continue;
      const [name = '', query = ''] = named.split(/(?=\?)/);
      const file = fileBehind(path.join(root, name));
      const code = text.slice(header.index + header[0].length, headers[index + 1]?.index);
      if (file !== undefined) byId.set(id, { file, query, layer, type, code: bodyOf(code, chunk) });
    }
  }
  for (const { file, code } of byId.values()) {
    for (const [id] of code.matchAll(new RegExp(ID, 'g'))) {
      const imported = byId.get(id);
      if (imported && imported.file !== file && !isInstalled(file)) imported.issuer ??= file;
    }
  }
  return [...byId.values()];
}

/** Without the factory around it, or the chunk's own last line. */
function bodyOf(code: string, chunk: string): string {
  const body = chunk.endsWith('.css')
    ? code.replace(/\/\*# sourceMappingURL.*/, '')
    : code.slice(code.indexOf('\n'), Math.max(code.lastIndexOf('\n})'), code.indexOf('\n')));
  return `${body.trim()}\n`;
}
