import { baseName, withoutRoot } from '../../model/format';
import { knownLoader, loaderFor } from '../../model/loaders';
import type { Repair } from '../../model/repair';
import { splitResource } from '../../model/request';
import { firstLine, loaderSteps, type Detector, type Draft } from './detector';
import { withListed } from './repairs';

const REBASER = loaderFor('rebases-urls');

export const urlFromPartial: Detector = {
  code: 'url-from-partial',
  stage: 'imports',
  detect(trace, root) {
    return trace.children.flatMap((child): Draft[] => {
      const { request = '', writtenAt, asWritten, fileBeside } = child.evidence?.unresolved ?? {};
      const reader = loaderSteps(trace).find(({ step }) =>
        step.dependencies.includes(writtenAt?.file ?? ''),
      );
      if (
        !writtenAt ||
        fileBeside === undefined ||
        !reader ||
        child.error?.kind !== 'resource-not-found'
      ) {
        return [];
      }

      const { loader, stepIndex } = reader;
      const isSass = knownLoader(loader.name).compiler === 'Sass';
      const rebased = withoutRoot(
        fileBeside,
        trace.resourcePath.slice(0, -baseName(trace.resourcePath).length - 1),
      )
        .replaceAll('\\', '/')
        .replace(/^(?!\.\.\/)/, './');
      const { path: written } = splitResource(request);
      const rewrite: Repair | false = asWritten !== undefined && {
        title: `Write it as ${rebased} in ${baseName(writtenAt.file)}`,
        changes: [{ type: 'replace', at: writtenAt, from: asWritten, to: rebased }],
      };
      return [
        {
          stepIndex,
          location: writtenAt,
          problem: `${baseName(writtenAt.file)} names ${written}, which lies beside it. But ${loader.name} leaves a url() as it is written, so it is looked for beside ${baseName(trace.resourcePath)}.`,
          fix: `${isSass ? `List ${REBASER} before ${loader.name}, and give ${loader.name} sourceMap: true. Or write` : 'Write'} the path from ${baseName(trace.resourcePath)}: ${rebased}.`,
          repairs: [
            isSass &&
              withListed(
                root,
                loader,
                `Add ${REBASER} before ${loader.name}, with a source map`,
                (it) => [
                  { type: 'set-option', loader: it, path: ['sourceMap'], value: true },
                  { type: 'add-loader', beside: it, side: 'before', name: REBASER },
                ],
              ),
            rewrite,
          ],
          evidence: [firstLine(child.error.message), `${fileBeside} exists`],
        },
      ];
    });
  },
};
