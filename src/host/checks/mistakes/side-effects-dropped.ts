import path from 'node:path';
import { baseName, isInstalled } from '../../../model/format';
import { knownLoader } from '../../../model/loaders';
import { allTraces, blockOf, type Trace } from '../../../model/trace';
import { readManifest } from '../../../source/manifest';
import { saysNoSideEffects } from '../../../source/side-effects';
import { firstLine, type Check } from '../check';
import type { ProjectDisk } from '../disk';
import { addRule, setInRule } from '../edits/changes';
import { patternForFile } from '../edits/path-patterns';
import { isStyleSheet } from '../facts/languages';

interface Facts {
  /** The rule, or the `package.json`, that says that the module has no side effects. */
  sideEffectFree?: { rule?: string; manifest?: string };
}

export const sideEffectsDropped: Check<Facts> = {
  code: 'side-effects-dropped',
  stage: 'shipping',
  symptomOf: ['css-not-taken'],
  dropsModule: true,
  gather: (trace, disk) => ({ sideEffectFree: whatSaysNoSideEffects(trace, disk) }),
  detect(trace, root, { sideEffectFree }) {
    const isSheet = isStyleSheet(trace);
    if (!sideEffectFree || !trace.evidence?.skipsUnused || trace.error) return [];
    if (!isSheet && isInstalled(trace.issuer ?? '')) return [];
    const { asks = [], exports } = trace.linkage ?? {};
    const [ask] = asks;
    // A script with exports may still be bundled for another importer.
    const isOnlyEffects = isSheet || (exports?.names.length === 0 && !exports.isOpen);
    const isBare = asks.every(({ form, text }) => form === 'bare' && text.startsWith('import'));
    if (!ask || !isBare || !isOnlyEffects) return [];

    const { rule, manifest } = sideEffectFree;
    const own =
      rule ??
      allTraces(trace)
        .flatMap(({ loaders }) => loaders)
        .find(
          ({ name, rule: it }) => isSheet && it !== undefined && !knownLoader(name).requestsBlocks,
        )?.rule;
    const test = patternForFile(trace.resourcePath);
    const [file, block] = [baseName(trace.resourcePath), blockOf(trace)];
    const what = block ? `The ${block} block of ${file}` : file;
    return {
      rule: own,
      location: own === undefined && manifest !== undefined ? { file: manifest } : undefined,
      problem: `${what} does not ship. It is imported only for its effects, and sideEffects in ${rule ?? manifest ?? ''} says that it has none, so the import is dropped.`,
      fix: `Set sideEffects: true in a rule for it${manifest === undefined || isInstalled(manifest) ? '' : `, or list it in that package.json's sideEffects`}.`,
      suggestions: [
        setInRule(own, 'sideEffects', true),
        addRule(`Add a rule with sideEffects: true for ${file}`, { test, sideEffects: true }),
      ],
      evidence: [
        `The importer has: ${firstLine(ask.text)}`,
        `optimization.sideEffects is on in mode ${root.setup?.mode ?? ''}`,
      ],
    };
  },
};

function whatSaysNoSideEffects(trace: Trace, disk: ProjectDisk): Facts['sideEffectFree'] {
  const rule = trace.rules.findLast(
    ({ outcome, sideEffects }) =>
      sideEffects !== undefined && (outcome === 'matched' || outcome === 'dropped'),
  );
  if (rule) return rule.sideEffects ? undefined : { rule: rule.path };
  const manifest = trace.evidence?.packageJson?.path;
  if (manifest === undefined) return undefined;
  const folder = path.dirname(manifest);
  const flag = disk.once(`sideEffects ${folder}`, () => readManifest(folder)?.fields.sideEffects);
  const isFree =
    flag !== undefined && saysNoSideEffects(flag, path.relative(folder, trace.resourcePath));
  return isFree ? { manifest } : undefined;
}
