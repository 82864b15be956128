import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

const known = new Map();

function fileBehind(importer, specifier) {
  const base = path.resolve(path.dirname(importer), specifier);
  return specifier.startsWith('.')
    ? [`${base}.ts`, path.join(base, 'index.ts')].find((file) => fs.existsSync(file))
    : undefined;
}

function importsOf(file) {
  const text = fs.readFileSync(file, 'utf8');
  if (known.get(file)?.text !== text) {
    const { importedFiles } = ts.preProcessFile(text);
    const files = importedFiles.flatMap(({ fileName }) => fileBehind(file, fileName) ?? []);
    known.set(file, { text, files });
  }
  return known.get(file).files;
}

function wayTo(goal, file, visited) {
  if (file === goal) return [file];
  if (visited.has(file)) return undefined;
  visited.add(file);
  for (const next of importsOf(file)) {
    const way = wayTo(goal, next, visited);
    if (way) return [file, ...way];
  }
  return undefined;
}

/** An ESLint rule. Unlike the published ones it counts type imports, which tangle a design as much. */
export const noImportCircles = {
  create(context) {
    const visited = new Set();
    return {
      'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration'(node) {
        const file = node.source?.value && fileBehind(context.filename, node.source.value);
        const way = file && wayTo(context.filename, file, visited);
        if (!way) return;
        const names = way.map((it) => path.basename(it)).join(' → ');
        context.report({ node, message: `This import closes a circle: ${names}.` });
      },
    };
  },
};
