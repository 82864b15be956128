import * as vscode from 'vscode';
import { displayText } from '../../host/present/stage-content';
import { stageRows } from '../../host/present/stage-rows';
import { TraceCursor, type Place } from '../../host/present/trace-cursor';
import type { FromPanel } from '../../model/panel';
import { sourceColumn } from '../editors';
import { docsUri } from '../problems';
import type { PanelServices } from './controls';
import type { PanelView } from './panel-view';

/** What the live panel and a saved trace's panel have in common. */
export interface Viewer {
  readonly services: Pick<PanelServices, 'context' | 'documents'>;
  readonly view: PanelView;
  moveTo(place: Place): void;
}

/**
 * The actions that are safe on a trace from anyone: none runs code or opens a path that the trace
 * names. False for any other message.
 */
export async function handleReadOnlyMessage(
  viewer: Viewer,
  cursor: TraceCursor,
  message: FromPanel,
): Promise<boolean> {
  const { root, trace, nodes, stage, base, place } = cursor;
  const { documents, context } = viewer.services;
  const where = () => ({ viewColumn: sourceColumn() });
  switch (message.type) {
    case 'select':
      if (
        stageRows(cursor, true).some(
          ({ id, action }) => id === message.stage && action === 'selects',
        )
      ) {
        viewer.moveTo({ ...place, stage: message.stage, base: undefined });
      }
      break;
    case 'compare':
      viewer.moveTo({
        ...place,
        stage: stage?.id,
        base: cursor.stages.find(({ id }) => id === message.stage)?.id,
      });
      break;
    case 'focus-request': {
      const node = nodes[message.index];
      if (node) viewer.moveTo(cursor.placeOf(node));
      break;
    }
    case 'show-finding': {
      const finding = root.findings[message.index];
      if (finding) viewer.moveTo(cursor.placeOfStep(finding.tracePath, finding.stepIndex) ?? place);
      break;
    }
    case 'explain-finding': {
      const docs = root.findings[message.index]?.docs;
      if (docs) {
        await vscode.commands.executeCommand(
          'markdown.showPreview',
          docsUri(context.extensionUri, docs),
        );
      }
      break;
    }
    case 'open-stage':
      if (stage) await vscode.window.showTextDocument(documents.uriFor(trace, stage), where());
      break;
    case 'open-diff': {
      if (!stage || !base) break;
      const sides = [documents.uriFor(trace, base), documents.uriFor(trace, stage)];
      await vscode.commands.executeCommand(
        'vscode.diff',
        ...sides,
        `${base.name} ↔ ${stage.name}`,
        where(),
      );
      break;
    }
    case 'copy-stage':
      if (!stage?.content) break;
      viewer.view.post({ type: 'status', text: `Copied ${stage.name}.` });
      await vscode.env.clipboard.writeText(displayText(stage.content));
      break;
    default:
      return false;
  }
  return true;
}
