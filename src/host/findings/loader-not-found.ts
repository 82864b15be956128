import type { SourceLocation } from '../../model/failure';
import type { Repair } from '../../model/repair';
import { splitLoader } from '../../model/request';
import { ruleLocation, type Trace } from '../../model/trace';
import type { Detector } from './detector';
import { rewriteRequest } from './repairs';

const INSTALL = {
  npm: 'npm install --save-dev',
  pnpm: 'pnpm add -D',
  yarn: 'yarn add -D',
  bun: 'bun add -D',
};

export const loaderNotFound: Detector = {
  code: 'loader-not-found',
  stage: 'request',
  symptomOf: ['bang-in-path'],
  detect(trace, root) {
    const { evidence } = trace;
    if (!evidence?.missingLoader) return [];
    const { name, origin, rule, searched, packageManager, present } = evidence.missingLoader;
    const namedBy =
      rule ??
      { inline: 'the request', cli: 'the command line', config: 'the config', plugin: 'a plugin' }[
        origin
      ];
    const packageName = /^(@[\w.-]+\/)?\w[\w.-]*(?![\w.-]*:)/.exec(name)?.[0];
    const install = (what: string) => `${INSTALL[packageManager]} ${what}`;

    let fix = 'Correct the path, or create the loader there.';
    if (present === 'file') fix = `Write ./${name}: without the dot it names a package.`;
    else if (present === 'package' && /loader|plugin|@/.test(name)) {
      fix = `${packageName ?? name} is installed. Check the path within it, and that resolveLoader.modules includes the node_modules that holds it.`;
    } else if (packageName !== undefined && !/^[^/]+\.[cm]?js$|^loaders?\//.test(name)) {
      fix = /loader|plugin|@/.test(name)
        ? `Run ${install(packageName)}, or correct the name.`
        : `Write the whole name, since -loader is never added for you: ${name}-loader (${install(`${packageName}-loader`)}).`;
    }
    const meant =
      present === 'file'
        ? `./${name}`
        : /^[\w-]+$/.test(name) && !/loader|plugin/.test(name)
          ? `${name}-loader`
          : undefined;
    const places = searched.length > 3 ? [...searched.slice(0, 3), 'and above'] : searched;
    return [
      {
        rule,
        problem: `The loader ${name}, named by ${namedBy}, was not found. Searched: ${places.join(', ')}.`,
        fix,
        repairs: [meant !== undefined && rename(trace, ruleLocation(root, rule), name, meant)],
        evidence: searched.map((place) => `Not at ${place}`),
      },
    ];
  },
};

function rename(
  trace: Trace,
  rule: SourceLocation | undefined,
  from: string,
  to: string,
): Repair | undefined {
  const title = `Write ${to}`;
  if (rule) return { title, changes: [{ type: 'replace', at: rule, from, to, isQuoted: true }] };
  return rewriteRequest(trace, title, (request) => ({
    ...request,
    loaders: request.loaders.map((it) =>
      splitLoader(it.text).path === from ? { ...it, text: it.text.replace(from, () => to) } : it,
    ),
  }));
}
