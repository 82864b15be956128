import type { Explorer } from '../../engines/explorer';
import {
  emptyBuildResult,
  type BuildResult,
  type BuiltModule,
  type Problem,
  type Progress,
} from '../../model/build-report';
import { isInstalled } from '../../model/format';
import { parseRequest, splitResource } from '../../model/request';

const NOT_WHOLE =
  'This framework builds only through its own command. So the loaders were run on each of the project’s files that its pages reach, but installed packages were not built and no bundle was made.';

/** A check for a framework whose configs hand modules to each other, and build nothing alone. */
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
      errors.push({ message: `It may fail: ${request}`, module: issuer, isUnconfirmed: true });
    }
    if (modules.has(identity)) modules.get(identity)?.importers.push(importer);
    // With a query, a package's file stands for something of the project's, as in `next/font`.
    if (
      modules.has(identity) ||
      file === undefined ||
      (isInstalled(file) && !identity.includes(`${file}?`))
    ) {
      continue;
    }

    const resource = file + splitResource(parseRequest(request).resource.text).query;
    const { moduleType: type, loaders } = reached;
    const module = { resource, resourcePath: file, type, size: 0, chunks: [], loaders };
    modules.set(identity, isElsewhere ? undefined : { ...module, importers: [importer] });
    const outcome = await explorer.run(reached, () => true);
    if (outcome.failed && !isElsewhere) {
      errors.push({ message: `It may fail: ${file}`, module: file, isUnconfirmed: true });
    }
    queue.push(...outcome.reached);
    report({ message: `${modules.size} modules` });
  }
  const own = [...modules.values()].filter((it) => it !== undefined);
  return { ...emptyBuildResult(), modules: own, errors, notices: [NOT_WHOLE] };
}
