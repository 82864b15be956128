// A build as `diff --save` keeps it: with relative paths, with no secrets, and with the versions of its packages.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import * as v from 'valibot';
import { FailureError } from '../../model/failure';
import { installedPackageOf, withoutRoot } from '../../model/format';
import { asRecord, asString } from '../../model/guards';
import { decode } from '../../source/edits/apply';
import { findInstalled, readManifest } from '../../source/manifest';
import { plainTextIn } from '../fix/compare-assets';
import { withoutRuleNumbers } from '../fix/compare-builds';
import type { BuildSnapshot } from '../fix/snapshot';
import { Secrets } from '../project/secrets';
import type { ProjectRecord } from './record-project';

/**
 * A longer text is saved only as its digest, so a change to it is reported without the changed
 * lines.
 */
const LONGEST_TEXT = 50_000;

const text = v.string();
const maybe = v.optional(text);
const SAVED_BUILD = v.object({
  formatVersion: v.literal(1),
  kind: v.literal('build'),
  packages: v.record(text, text),
  rules: text,
  plugins: text,
  files: v.array(
    v.object({
      file: text,
      error: maybe,
      issuers: v.array(text),
      modules: v.array(
        v.object({
          type: text,
          source: maybe,
          result: maybe,
          steps: v.array(v.object({ name: text, options: text, output: maybe })),
        }),
      ),
    }),
  ),
  assets: v.array(
    v.object({
      name: text,
      folder: text,
      content: maybe,
      from: maybe,
      chunk: v.optional(v.object({ name: maybe, files: v.array(text) })),
    }),
  ),
  /** The saved texts, by their digests. */
  texts: v.record(text, text),
});
export type SavedBuild = v.InferOutput<typeof SAVED_BUILD>;

const digestOf = (content: string) => createHash('sha256').update(content).digest('base64url');

export function toSavedBuild(project: ProjectRecord, root: string): SavedBuild {
  const { snapshot } = project;
  const secrets = new Secrets();
  for (const { record, report, evaluated } of project.configs) {
    for (const loaders of new Set([...record.modules.values()].map((it) => record.loadersOf(it)))) {
      secrets.mask(loaders.map((it) => it.options));
    }
    secrets.mask([report.setup?.env, evaluated]);
  }
  const safe = (it: string) => secrets.maskIn(withoutRoot(it, root));
  const relative = (file: string) => path.relative(root, file).replaceAll(path.sep, '/');
  const texts: SavedBuild['texts'] = {};
  const keep = (content: string, isWanted: boolean) => {
    const masked = safe(content);
    const digest = digestOf(masked);
    if (isWanted && masked.length <= LONGEST_TEXT) texts[digest] = masked;
    return digest;
  };
  const plainText = plainTextIn(snapshot);
  return {
    formatVersion: 1,
    kind: 'build',
    packages: packagesOf(project, root),
    rules: digestOf(safe(snapshot.rules)),
    plugins: digestOf(safe(snapshot.plugins)),
    files: [...snapshot.files].map(([file, { error, importers, modules }]) => ({
      file: relative(file),
      error: error && safe(error),
      issuers: [
        ...new Set(importers.map(({ issuer }) => (issuer === undefined ? '' : relative(issuer)))),
      ],
      modules: modules.map(({ type, source, result, steps }) => {
        // Texts are saved only for modules that have loaders. Other modules keep just a digest.
        const kept = (hash: string | undefined) =>
          hash && keep(withoutRuleNumbers(snapshot.textOf(hash)), steps.length > 0);
        return {
          type,
          source: kept(source),
          result: kept(result),
          steps: steps.map(({ name, options, output }) => ({
            name,
            options: digestOf(safe(options)),
            output: kept(output),
          })),
        };
      }),
    })),
    assets: snapshot.assets.map((asset) => ({
      name: asset.name,
      folder: relative(asset.folder),
      content: keep(plainText(asset), asset.from === undefined),
      from: asset.from && relative(asset.from),
      chunk: asset.chunk && { ...asset.chunk, files: asset.chunk.files.map(relative) },
    })),
    texts,
  };
}

export function snapshotOfSaved(
  { files, assets, rules, plugins, texts }: SavedBuild,
  root: string,
): BuildSnapshot {
  const absolute = (file: string) => path.resolve(root, file);
  const entries = files.map(({ file, issuers, ...rest }) => {
    const importers = issuers.map((it) => ({
      request: absolute(file),
      context: root,
      issuer: it ? absolute(it) : undefined,
    }));
    return [absolute(file), { ...rest, importers }] as const;
  });
  return {
    files: new Map(entries),
    assets: assets.map(({ from, chunk, ...asset }) => ({
      ...asset,
      from: from && absolute(from),
      chunk: chunk && { ...chunk, files: chunk.files.map(absolute) },
    })),
    rules,
    plugins,
    textOf: (digest = '') =>
      (Object.hasOwn(texts, digest) ? texts[digest] : digest && `(not kept: ${digest})`) ?? '',
  };
}

/**
 * The installed versions of the bundler, of what package.json lists, of each loader and its
 * dependencies, and of each package that has a module in the build.
 */
function packagesOf({ configs, snapshot }: ProjectRecord, root: string): Record<string, string> {
  const loaders = configs.flatMap(({ record }) =>
    [...record.modules.values()].flatMap((it) => record.loadersOf(it)),
  );
  const foldersOf = (files: string[]) =>
    new Set(files.flatMap((it) => installedPackageOf(it)?.folder ?? []));
  const ofLoaders = foldersOf(loaders.map((it) => it.path));
  const manifests = [
    ...[...ofLoaders, ...foldersOf([...snapshot.files.keys()])].map(readManifest),
    ...[root, ...ofLoaders].flatMap((folder) =>
      dependenciesOf(folder, folder === root).map((name) => findInstalled(name, folder)),
    ),
  ];
  const versions = new Map<string, Set<string>>();
  for (const { name, version } of [
    ...manifests.map((it) => it?.fields ?? {}),
    ...configs.map(({ report }) => report.engine),
  ]) {
    if (asString(name) && asString(version)) {
      versions.set(
        String(name),
        (versions.get(String(name)) ?? new Set<string>()).add(String(version)),
      );
    }
  }
  return Object.fromEntries([...versions].map(([name, all]) => [name, [...all].sort().join(', ')]));
}

export function dependenciesOf(folder: string, withDevelopment = false): string[] {
  const { dependencies, peerDependencies, devDependencies } = readManifest(folder)?.fields ?? {};
  return [dependencies, peerDependencies, withDevelopment && devDependencies].flatMap((it) =>
    Object.keys(asRecord(it)),
  );
}

export function readSavedBuild(file: string): SavedBuild {
  const cannotOpen = (why: string) =>
    new FailureError({
      kind: 'usage',
      message: `${file} cannot be opened as a saved build: ${why}.`,
      hint: 'Such a file comes from loader-chain diff --save FILE.',
    });
  let value: unknown;
  try {
    value = JSON.parse(decode(fs.readFileSync(file)).text);
  } catch {
    throw cannotOpen('it is not JSON, or is incomplete');
  }
  const { formatVersion, kind } = asRecord(value);
  if (kind !== 'build') throw cannotOpen('it is JSON, but not in that format');
  if (Number(formatVersion) > 1) {
    throw cannotOpen(
      `it has the format ${String(formatVersion)}, which needs a newer Loader Chain`,
    );
  }
  const { success, output, issues } = v.safeParse(SAVED_BUILD, value, { abortEarly: true });
  if (!success) {
    throw cannotOpen(`it is damaged at ${v.getDotPath(issues[0])?.slice(0, 200) ?? 'its top'}`);
  }
  return output;
}
