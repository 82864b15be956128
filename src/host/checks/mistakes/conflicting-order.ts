// Explains the warning "Conflicting order" by the imports that disagree.
import path from 'node:path';
import type { BuiltModule, Problem } from '../../../model/build-report';
import type { SharedFinding } from '../../../model/check-report';
import type { SourceLocation } from '../../../model/failure';
import { completeFinding } from '../../../model/finding';
import { baseName, describeLocation, listed } from '../../../model/format';
import { locateRequest } from '../../../source/request-position';

/**
 * Returns undefined for any other warning, or if no two files import the style sheets in opposite
 * orders.
 */
export function explainOrder(
  { message }: Problem,
  modules: BuiltModule[],
  root: string,
): SharedFinding | undefined {
  if (!message.includes('Conflicting order')) return undefined;
  const placeInMessage = (file: string) =>
    message.indexOf(`/${path.relative(root, file).replaceAll(path.sep, '/')}`);
  const sheets = new Set(
    modules.filter((it) => it.extracted ?? it.type.startsWith('css')).map((it) => it.resourcePath),
  );
  const [first, second] = [...sheets]
    .filter((it) => placeInMessage(it) >= 0)
    .sort((a, b) => placeInMessage(a) - placeInMessage(b));
  if (first === undefined || second === undefined) return undefined;

  const toSecond = importsLeadingTo(second, modules);
  const orders = [...importsLeadingTo(first, modules)].flatMap(([file, one]) => {
    const other = toSecond.get(file);
    const gap = other ? offsetOf(other) - offsetOf(one) : 0;
    return other && gap !== 0 ? { file, isFirstEarlier: gap > 0, at: gap > 0 ? one : other } : [];
  });
  const [forward, backward] = [true, false].map((wanted) =>
    orders.filter((it) => it.isFirstEarlier === wanted),
  );
  if (!forward?.[0] || !backward?.[0]) return undefined;

  const namesOf = (all: { file: string }[]) =>
    listed(all.slice(0, 3).map(({ file }) => baseName(file)));
  const [a, b] = [baseName(first), baseName(second)];
  const fewer = forward.length < backward.length ? forward : backward;
  const problem = `${namesOf(forward)} reaches ${a} before ${b}, and ${namesOf(backward)} the other way round. One CSS file cannot have both orders, so a rule may lose to another that it should override.`;
  const fix = `Put the imports of ${namesOf(fewer)} in the other order.`;
  return completeFinding({
    code: 'conflicting-order',
    severity: 'warning',
    problem,
    fix,
    evidence: orders
      .slice(0, 6)
      .map(
        ({ at, isFirstEarlier }) =>
          `${describeLocation(at, root)} leads to ${isFirstEarlier ? a : b} first`,
      ),
    location: fewer[0]?.at,
    modules: [first, second].flatMap((file) => {
      const importer = modules
        .flatMap((it) => (it.resourcePath === file ? it.importers : []))
        .find(({ issuer }) => issuer !== file);
      return importer ? { ...importer, file } : [];
    }),
  });
}

const offsetOf = ({ line = 0, column = 0 }: SourceLocation) => line * 10_000 + column;

/**
 * For each file that imports a style sheet, directly or not, the first of its imports that leads
 * there.
 */
function importsLeadingTo(sheet: string, modules: BuiltModule[]): Map<string, SourceLocation> {
  const importers = new Map<string, BuiltModule['importers']>();
  for (const it of modules) {
    importers.set(it.resourcePath, [...(importers.get(it.resourcePath) ?? []), ...it.importers]);
  }
  const found = new Map<string, SourceLocation>();
  const reached = new Set([sheet]);
  for (const file of reached) {
    for (const { issuer, request } of importers.get(file) ?? []) {
      const at =
        issuer === undefined || issuer === file ? undefined : locateRequest(issuer, request);
      if (!at) continue;
      const earlier = found.get(at.file);
      if (!earlier || offsetOf(at) < offsetOf(earlier)) found.set(at.file, at);
      reached.add(at.file);
    }
  }
  return found;
}
