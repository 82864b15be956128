import fs from 'node:fs';
import { splitResource } from '../../model/request';

/** Resolves a name with webpack's default options. It runs no project code. */
export async function resolveByDefault(
  kind: 'loader' | 'file',
  from: string,
  name: string,
): Promise<string | undefined> {
  const { create } = await import('enhanced-resolve');
  const options =
    kind === 'loader'
      ? {
          extensions: ['.js'],
          mainFields: ['loader', 'main'],
          conditionNames: ['loader', 'require', 'node'],
        }
      : { extensions: ['.js', '.json'], conditionNames: ['webpack', 'import', 'require'] };
  try {
    const found = create.sync({ ...options, fileSystem: fs })(from, name);
    return found ? splitResource(found).path : undefined;
  } catch {
    return undefined;
  }
}
