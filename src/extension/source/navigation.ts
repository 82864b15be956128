import path from 'node:path';
import * as vscode from 'vscode';
import { inspect } from '../../host/inspect/inspect';
import { plain } from '../../host/present/markdown';
import { toFailure } from '../../model/failure';
import { describeEngine, describeOrigin, withoutRoot } from '../../model/format';
import { splitLoader } from '../../model/request';
import { emptyTrace, type Trace } from '../../model/trace';
import { NEEDS_TRUST, type Projects } from '../projects';
import { inlineTarget, pathOf } from '../targets';
import { resolveByDefault } from './default-resolution';
import { requestsIn, type LocatedRequest } from './located-requests';

/** The chain of an inline request, as the project's engine resolves it. No loader runs. */
export async function resolveInline(
  projects: Projects,
  document: vscode.TextDocument,
  inline: LocatedRequest,
): Promise<Trace> {
  const target = inlineTarget(pathOf(document.uri), inline);
  try {
    return await inspect(
      await projects.withUnsaved(),
      projects.find(target.folder),
      'resolve',
      target,
    );
  } catch (error) {
    return {
      ...emptyTrace(inline.request),
      error: toFailure(error),
    };
  }
}

/** Hover and Go to Definition. Both are asked for by the user, so they may load the config. */
export class RequestNavigation implements vscode.HoverProvider, vscode.DefinitionProvider {
  constructor(
    private readonly projects: Projects,
    private readonly onConfigLoaded: (document: vscode.TextDocument) => void,
  ) {}

  async provideHover(
    document: vscode.TextDocument,
    position: vscode.Position,
  ): Promise<vscode.Hover | undefined> {
    const inline = requestsIn(document).find(({ range }) => range.contains(position));
    if (!inline) return undefined;
    if (!vscode.workspace.isTrusted) return new vscode.Hover(plain(NEEDS_TRUST), inline.range);
    const trace = await resolveInline(this.projects, document, inline);
    this.onConfigLoaded(document);
    return new vscode.Hover(new vscode.MarkdownString(describeChain(trace)), inline.range);
  }

  async provideDefinition(
    document: vscode.TextDocument,
    position: vscode.Position,
  ): Promise<vscode.LocationLink[] | undefined> {
    const inline = requestsIn(document).find(({ range }) => range.contains(position));
    const segment =
      inline && [...inline.loaders, inline.resource].find(({ range }) => range.contains(position));
    if (!inline || !segment) return undefined;

    const trace = vscode.workspace.isTrusted
      ? await resolveInline(this.projects, document, inline)
      : undefined;
    const folder = path.dirname(pathOf(document.uri));
    const index = inline.loaders.indexOf(segment);
    const resolved =
      index < 0
        ? trace?.resourcePath
        : trace?.loaders.filter(({ origin }) => origin === 'inline')[index]?.path;
    // One missing loader fails the whole request, and the other segments should still lead somewhere.
    const file = resolved?.length
      ? resolved
      : await resolveByDefault(
          index < 0 ? 'file' : 'loader',
          folder,
          splitLoader(segment.text).path,
        );
    if (file === undefined) return undefined;
    return [
      {
        originSelectionRange: segment.range,
        targetUri: vscode.Uri.file(file),
        targetRange: new vscode.Range(0, 0, 0, 0),
      },
    ];
  }
}

function describeChain({ error, findings, loaders, resource, engine, setup }: Trace): string {
  const short = (text: string) => plain(withoutRoot(text, setup?.root));
  if (error) return short(findings[0]?.message ?? error.message);
  const steps = loaders
    .toReversed()
    .map(
      (it, at) =>
        `${at + 1}. **${plain(it.name)}** (${plain(describeOrigin(it))}) ${short(it.path)}`,
    );
  const route = steps.length > 0 ? 'goes through, in this order:' : 'goes through no loaders.';
  return [
    `**${short(resource)}** ${route}`,
    steps.join('\n'),
    ...findings.map(({ message }) => short(message)),
    plain(describeEngine(engine)),
  ].join('\n\n');
}
