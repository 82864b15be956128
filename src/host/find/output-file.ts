import path from 'node:path';
import { isInstalled } from '../../model/format';
import { asRecord, asString } from '../../model/guards';
import type { Discovery } from '../../model/project';
import { readText } from '../../source/files';
import { isInside } from '../../source/paths';
import { isUnimported } from '../inspect/config-file';
import type { Dispatcher } from '../workers/dispatcher';

const MINIFIED_LINE = 500;

/** Whether a build writes to the file's folder, and nothing imports the file. */
export async function isOutputFile(
  dispatcher: Dispatcher,
  discovery: Discovery,
  file: string,
): Promise<boolean> {
  for (const { project } of discovery.chosen) {
    if (!looksWritten(file, project.root)) continue;
    const { configs = [] } = await dispatcher.evaluate(project, {});
    const folders = configs.map(({ settings }) =>
      path.resolve(project.root, asString(asRecord(settings.output).path) ?? 'dist'),
    );
    if (folders.some((it) => isInside(it, file))) return isUnimported(dispatcher, discovery, file);
  }
  return false;
}

/** A quick test, so that an ordinary source file does not wait for the config to load. */
function looksWritten(file: string, root: string): boolean {
  if (isInstalled(file) || !/\.([cm]?js|css|html)$/.test(file)) return false;
  if (/^(dist|build|out|\.next)[\\/]/.test(path.relative(root, file))) return true;
  const text = readText(file) ?? '';
  return (
    /__webpack_require__|webpackBootstrap|# sourceMappingURL=/.test(text) ||
    text.split('\n').some(({ length }) => length > MINIFIED_LINE)
  );
}
