import os from 'node:os';
import path from 'node:path';
import maxSatisfying from 'semver/ranges/max-satisfying';
import { ancestorsOf, isFile, namesIn, readText } from '../../source/files';

const FILES = ['.nvmrc', '.node-version'];

/** What the nearest `.nvmrc` or `.node-version` asks for. */
export function wantedNodeVersion(root: string): string | undefined {
  const files = ancestorsOf(root).flatMap((folder) => FILES.map((name) => path.join(folder, name)));
  return firstWord(files.find(isFile));
}

function firstWord(file: string | undefined): string | undefined {
  return /^[ \t]*([^\s#]+)/m.exec((file && readText(file)) ?? '')?.[1];
}

/**
 * The newest matching Node that nvm or fnm has installed, which is the one that `nvm use` picks.
 */
export function installedNode(wanted: string, env: NodeJS.ProcessEnv): string | undefined {
  const home = env.HOME ?? os.homedir();
  const nvm = env.NVM_DIR ?? path.join(home, '.nvm');
  const fnm = [
    env.FNM_DIR,
    ...[
      env.APPDATA,
      path.join(home, '.local/share'),
      path.join(home, 'Library/Application Support'),
    ].map((it) => it && path.join(it, 'fnm')),
  ];
  const stores = [
    path.join(nvm, 'versions/node'),
    env.NVM_HOME,
    ...fnm.map((it) => it && path.join(it, 'node-versions')),
  ];
  const programs = new Map<string, string>();
  for (const store of stores.filter((it) => it !== undefined)) {
    for (const version of namesIn(store)) {
      const places = ['bin/node', 'node.exe', 'installation/bin/node', 'installation/node.exe'];
      const program = places.map((it) => path.join(store, version, it)).find(isFile);
      if (program !== undefined) programs.set(version, program);
    }
  }

  // An alias, such as `lts/*`, may name another alias.
  let range = wanted;
  for (let hop = 0; hop < 3; hop++) range = firstWord(path.join(nvm, 'alias', range)) ?? range;
  return programs.get(
    maxSatisfying([...programs.keys()], /^(node|stable)$/.test(range) ? '*' : range) ?? '',
  );
}
