import { parseRequest } from '../../../model/request';
import type { Check } from '../check';

export const bangInPath: Check = {
  code: 'bang-in-path',
  stage: 'request',
  detect({ rawRequest, evidence }) {
    if (evidence?.literalFile === undefined) return [];
    const { loaders, resource } = parseRequest(rawRequest);
    return {
      problem: `The request is read as the loader ${loaders.at(-1)?.text ?? ''} and the file ${resource.text}, though a file of that very name exists: in a request, ! separates loaders.`,
      fix: 'Rename the file or folder so that its path has no exclamation mark.',
      evidence: [`${evidence.literalFile} exists`],
    };
  },
};
