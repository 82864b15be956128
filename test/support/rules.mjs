import { expect } from 'vitest';
import { loaderName } from '../../src/engines/recorder/loader-name.ts';

/**
 * For each loader that the user's rules name, those rules take just the files that the project's own
 * build has run it on.
 */
export function expectRulesAsBuilt({ rules }, { modules }) {
  const own = rules.filter(({ author }) => author === 'user');
  const names = new Set(own.flatMap(({ loaders }) => loaders.map(({ name }) => name)));
  expect(names.size).toBeGreaterThan(0);
  for (const name of names) {
    const taken = own.filter(({ loaders }) => loaders.some((it) => it.name === name));
    const isIt = (loader) => name.endsWith(loaderName(loader.path ?? loader));
    const built = modules.filter(({ loaders }) => loaders.some(isIt));
    expect(new Set(taken.flatMap(({ files }) => files)), name).toEqual(
      new Set(built.map(({ file }) => file)),
    );
  }
}
