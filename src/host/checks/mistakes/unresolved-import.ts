import type { Evidence } from '../../../model/evidence';
import { baseName, isInstalled, listed } from '../../../model/format';
import { firstLine, type Check, type FindingDraft } from '../check';
import { replaceAt, setInConfig } from '../edits/changes';

type Unresolved = NonNullable<Evidence['unresolved']>;
type Explanation = Omit<FindingDraft, 'evidence'>;

const MOST_OFFERED = 8;

export const unresolvedImport: Check = {
  code: 'unresolved-import',
  stage: 'imports',
  mayComeOfSetting: true,
  symptomOf: ['fully-specified', 'near-miss'],
  detect({ evidence, error }) {
    const { unresolved } = evidence ?? {};
    if (!error || !unresolved?.writtenAt) return [];
    const { request, writtenAt } = unresolved;
    const why = unresolved.isOfNode ? ofNode(unresolved) : notExported(unresolved);
    if (!why) return [];
    return {
      ...why,
      location: writtenAt,
      problem: `${baseName(writtenAt.file)} imports ${request}, ${why.problem}`,
      evidence: [firstLine(error.message)],
    };
  },
};

function ofNode({ request, polyfill, writtenAt }: Unresolved): Explanation {
  const name = request.replace(/^node:/, '');
  if (name !== request) {
    const isOwn = writtenAt !== undefined && !isInstalled(writtenAt.file);
    return {
      problem:
        'and the bundler cannot read a node: request in a build for browsers. resolve.fallback and resolve.alias never see one.',
      fix: `${isOwn ? `Write ${name}` : 'Remove the node: prefix from such requests with a NormalModuleReplacementPlugin'}, and give ${name} a resolve.fallback. For a build that runs in Node, set target to 'node'.`,
      suggestions: [isOwn && polyfill && replaceAt(`Write ${name}`, writtenAt, request, name)],
    };
  }
  const problem = "one of Node's own modules, for which the bundler adds no polyfill.";
  const otherwise = `If the code never runs in a browser, set resolve.fallback.${name} to false, or target to 'node'.`;
  if (!polyfill) return { problem, fix: otherwise };
  const fallback = setInConfig(['resolve', 'fallback', name], polyfill.name);
  const fix = `${fallback.title}. ${otherwise}`;
  if (polyfill.isInstalled) return { problem, fix, suggestions: [fallback] };
  const install = `Install ${polyfill.name.split('/')[0] ?? ''}.`;
  return { problem, fix: `${install} ${fix}`, needsInstall: true };
}

/**
 * Another request may give other content, so the choice is left to the user and no edit is
 * suggested.
 */
function notExported({ offered, package: owner }: Unresolved): Explanation | undefined {
  if (!offered) return undefined;
  const more = offered.length - MOST_OFFERED;
  return {
    problem: `which the exports of ${owner?.name ?? ''} do not offer, whether or not the file is there.`,
    fix: `Import one that they do: ${listed([...offered.slice(0, MOST_OFFERED), ...(more > 0 ? [`${more} more`] : [])])}.`,
  };
}
