import { baseName } from '../../../model/format';
import { knownLoader, loaderFor } from '../../../model/loaders';
import { splitResource } from '../../../model/request';
import { firstLine, loaderSteps, type Check, type FindingDrafts } from '../check';
import { editLoaderEntry, replaceAt } from '../edits/changes';
import { relativeTo } from '../edits/path-patterns';
import { isComplaintOf } from '../facts/complaints';

const REBASER = loaderFor('rebases-urls');

export const urlFromPartial: Check = {
  code: 'url-from-partial',
  stage: 'imports',
  detect(trace, root) {
    return trace.children.flatMap((child): FindingDrafts => {
      const { request = '', writtenAt, asWritten, fileBeside } = child.evidence?.unresolved ?? {};
      const reader = loaderSteps(trace).find(({ step }) =>
        step.dependencies.includes(writtenAt?.file ?? ''),
      );
      if (child.error?.kind !== 'resource-not-found') return [];
      if (!writtenAt || fileBeside === undefined || !reader) return [];

      const { loader, stepIndex } = reader;
      const isSass = knownLoader(loader.name).compiler === 'Sass';
      const sheet = baseName(trace.resourcePath);
      const rebased = relativeTo(trace.resourcePath.slice(0, -sheet.length - 1), fileBeside);
      const { path: written } = splitResource(request);
      const title = `Write it as ${rebased} in ${baseName(writtenAt.file)}`;
      return {
        stepIndex,
        location: writtenAt,
        problem: `${baseName(writtenAt.file)} names ${written}, which lies beside it. But ${loader.name} leaves a url() as it is written, so it is looked for beside ${sheet}.`,
        fix: `${isSass ? `List ${REBASER} before ${loader.name}, and give ${loader.name} sourceMap: true. Or write` : 'Write'} the path from ${sheet}: ${rebased}.`,
        suggestions: [
          isSass &&
            editLoaderEntry(
              root,
              loader,
              `Add ${REBASER} before ${loader.name}, with a source map`,
              (it) => [
                { type: 'set-option', loader: it, path: ['sourceMap'], value: true },
                { type: 'add-loader', beside: it, side: 'before', name: REBASER },
              ],
            ),
          asWritten !== undefined && replaceAt(title, writtenAt, asWritten, rebased),
        ],
        explains: (it) => isComplaintOf([trace, child], it),
        evidence: [firstLine(child.error.message), `${fileBeside} exists`],
      };
    });
  },
};
