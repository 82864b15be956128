import type { Explorer, Reached } from '../../engines/explorer';
import {
  emptyBuildResult,
  type BuildResult,
  type BuiltModule,
  type Problem,
  type Progress,
} from '../../model/build-report';
import { installedPackageOf, isInstalled } from '../../model/format';
import { parseRequest, splitResource } from '../../model/request';

const NOT_WHOLE =
  'This framework builds only through its own command. So the loaders were run on each of the project’s files that its pages reach, but of installed scripts only on those that it imports itself, and no bundle was made.';

const NOT_LOOKED_AT = [
  'the scripts that only packages import',
  'the bundle and the pages that the framework makes',
];

/**
 * Checks a framework whose configs pass modules to each other and cannot be built alone. It runs
 * the loaders of each module that the entries reach.
 */
export async function visitAll(
  explorer: Explorer,
  report: (progress: Progress) => void,
): Promise<BuildResult> {
  const modules = new Map<string, BuiltModule | undefined>();
  const errors: Problem[] = [];
  const queue = await explorer.roots('entry');
  for (const reached of queue) {
    const { identity, file, issuer, request, context, dependency, layer, isElsewhere } = reached;
    const importer = { request, issuer, context, dependency, layer };
    if (file === undefined && reached.moduleType === '' && issuer !== undefined && !isElsewhere) {
      errors.push({
        message: `It may fail: ${request}`,
        module: issuer,
        request,
        isUnconfirmed: true,
      });
    }
    if (modules.has(identity)) modules.get(identity)?.importers.push(importer);
    if (modules.has(identity) || file === undefined || !isWorthBuilding(reached, file)) continue;

    const resource = file + splitResource(parseRequest(request).resource.text).query;
    const { moduleType: type, loaders } = reached;
    const module = {
      id: reached.id,
      resource,
      resourcePath: file,
      type,
      size: 0,
      chunks: [],
      loaders,
    };
    modules.set(identity, isElsewhere ? undefined : { ...module, importers: [importer] });
    const outcome = await explorer.run(reached, () => true);
    if (outcome.failed && !isElsewhere) {
      errors.push({ message: `It may fail: ${file}`, module: file, isUnconfirmed: true });
    }
    queue.push(...outcome.reached);
    report({ message: `${modules.size} modules` });
  }
  const own = [...modules.values()].filter((it) => it !== undefined);
  return {
    ...emptyBuildResult(),
    modules: own,
    errors,
    notices: [NOT_WHOLE],
    notLookedAt: NOT_LOOKED_AT,
  };
}

/**
 * Packages have many scripts, which seldom need a loader unless the package's entry does. So only
 * the scripts that the project imports directly are built.
 */
function isWorthBuilding({ identity, issuer }: Reached, file: string): boolean {
  if (!isInstalled(file) || !/\.([cm]?js|json)$/.test(file)) return true;
  // With a query, a package's file stands for something of the project's own, as with `next/font`.
  if (identity.includes(`${file}?`)) return true;
  return issuer !== undefined && !isInstalled(issuer) && installedPackageOf(file)?.name !== 'next';
}
