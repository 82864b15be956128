import * as vscode from 'vscode';
import { jobAfter } from '../../host/jobs/try-fixes';
import { filesOf } from '../../host/present/evidence';
import { toMarkdown } from '../../host/present/markdown';
import { redact } from '../../host/present/redact';
import { builtChainsOf } from '../../host/present/result-view';
import { displayText } from '../../host/present/stage-content';
import type { Preference } from '../../host/present/stored';
import type { TraceCursor } from '../../host/present/trace-cursor';
import type { SourceLocation } from '../../model/failure';
import type { FromPanel } from '../../model/panel';
import { ruleLocation } from '../../model/trace';
import { openLocation, sourceColumn } from '../editors';
import { applyInEditor } from '../fixes';
import { docsUri } from '../problems';
import { manageTrust } from '../projects';
import type { PanelControls } from './controls';
import { debugLoader } from './debug';
import { askOptions, pickBuild, pickIssuer, pickMode, pickQuery } from './pickers';
import { revealOrigin } from './reveal';

/** Carries out what the user did in the panel. An id that names nothing does nothing. */
export async function act(panel: PanelControls, message: FromPanel): Promise<void> {
  const { target, cursor, live, services } = panel;
  switch (message.type) {
    case 'trust':
      await manageTrust();
      return;
    case 'pin':
      return panel.togglePin();
    case 'rerun':
      return panel.runAgain();
    case 'cancel':
      return live.cancel();
    case 'build':
      return services.builder.build(target?.folder);
    case 'pick-config':
    case 'pick-mode': {
      if (!target) return;
      const preference = await (message.type === 'pick-mode'
        ? pickMode()
        : chooseBuild(panel, target.folder));
      if (!preference) return;
      await services.projects.prefer(target.folder, preference);
      return panel.showChosenBuild();
    }
    case 'apply-fix': {
      const { trial } = cursor?.root.findings[message.index] ?? {};
      if (trial?.outcome !== 'works' || !target || !cursor) return;
      for (const { file } of trial.edit.files) panel.triggers.expectOpening(file);
      await applyInEditor(trial.edit);
      return panel.show({ ...target, ...jobAfter(target, cursor.root, trial.edit) });
    }
    case 'pick-issuer':
    case 'pick-query': {
      const changed =
        target && (await (message.type === 'pick-query' ? pickQuery(target) : pickIssuer(target)));
      if (changed) panel.show(changed);
      return;
    }
    default:
      if (!cursor || navigate(panel, cursor, message)) return;
      await (open(panel, cursor, message) ?? experiment(panel, cursor, message));
  }
}

async function chooseBuild(
  { services: { projects }, cursor }: PanelControls,
  folder: string,
): Promise<Preference | undefined> {
  const picked = await pickBuild(projects.find(folder), cursor?.root.setup);
  if (!picked || !(await projects.ask(folder, picked.build, true))) return undefined;
  return { candidate: picked.build.id, configName: picked.configName, mode: undefined };
}

/** Tells whether the message was one of these. */
function navigate(panel: PanelControls, cursor: TraceCursor, message: FromPanel): boolean {
  const { root, nodes, stages } = cursor;
  const { place, target } = panel;
  if (message.type === 'select' || message.type === 'compare') {
    const { stage } = message;
    if (!stages.some(({ id }) => id === stage)) return true;
    panel.moveTo(
      message.type === 'select'
        ? { focus: place.focus, stage }
        : { ...place, stage: cursor.stage?.id, base: stage },
    );
  } else if (message.type === 'show-use') {
    const use = root.uses?.[message.index];
    if (use) panel.showUse(use.number);
  } else if (message.type === 'focus-request') {
    const node = nodes[message.index];
    if (node) panel.moveTo(cursor.placeOf(node));
  } else if (message.type === 'show-finding') {
    const finding = root.findings[message.index];
    if (finding) panel.moveTo(cursor.placeOfStep(finding.tracePath, finding.stepIndex) ?? place);
  } else if (message.type === 'show-built-chain') {
    const build = panel.services.builder.reportFor(root.setup?.root);
    const chain = build && builtChainsOf(build, root.resourcePath)[message.index];
    if (chain && target) panel.show({ ...chain.importer, folder: target.folder });
  } else return false;
  return true;
}

function open(
  panel: PanelControls,
  cursor: TraceCursor,
  message: FromPanel,
): Thenable<unknown> | undefined {
  const { root, trace, stage, base } = cursor;
  const { documents } = panel.services;
  const call = stage?.call;
  const go = (location: SourceLocation | string | undefined) => {
    if (location === undefined) return undefined;
    const place = typeof location === 'string' ? { file: location } : location;
    panel.triggers.expectOpening(place.file);
    return openLocation(place);
  };
  const where = () => ({ viewColumn: sourceColumn() });

  switch (message.type) {
    case 'open-error':
      return go((trace.error ?? root.error)?.location);
    case 'open-use': {
      const [use] = root.uses ?? [];
      return go(use?.location ?? use?.issuer ?? root.setup?.config);
    }
    case 'open-rule':
      return go(trace.rules[message.index]?.location);
    case 'open-finding':
      return go(root.findings[message.index]?.location);
    case 'open-loader':
      return go(call?.loader.path);
    case 'open-loader-rule':
      return go(ruleLocation(root, call?.loader.rule));
    case 'open-dependency':
      return go(call && filesOf(call.step)[message.index]?.name);
    case 'explain-finding': {
      const docs = root.findings[message.index]?.docs;
      return docs
        ? vscode.commands.executeCommand(
            'markdown.showPreview',
            docsUri(panel.services.context.extensionUri, docs),
          )
        : undefined;
    }
    case 'open-stage':
      return stage && vscode.window.showTextDocument(documents.uriFor(trace, stage), where());
    case 'open-diff': {
      if (!stage || !base) return undefined;
      const sides = [documents.uriFor(trace, base), documents.uriFor(trace, stage)];
      return vscode.commands.executeCommand(
        'vscode.diff',
        ...sides,
        `${base.name} ↔ ${stage.name}`,
        where(),
      );
    }
    case 'copy-stage':
      if (!stage?.content) return undefined;
      panel.post({ type: 'status', text: `Copied ${stage.name}.` });
      return vscode.env.clipboard.writeText(displayText(stage.content));
    case 'reveal':
      return revealOrigin(panel, cursor, message);
    case 'debug':
      return call && debugLoader(panel, call);
    case 'export':
      return exportTrace(cursor);
    default:
      return undefined;
  }
}

async function experiment(
  panel: PanelControls,
  { trace }: TraceCursor,
  message: FromPanel,
): Promise<void> {
  const { whatIf } = panel;
  if (message.type === 'reset-experiment') whatIf.reset();
  else if (message.type === 'toggle-loader') whatIf.toggle(trace, message.index);
  else if (message.type === 'run-earlier') whatIf.move(trace, message.index, -1);
  else if (message.type === 'run-later') whatIf.move(trace, message.index, 1);
  else if (message.type === 'edit-options') {
    const current = whatIf.optionsAt(trace, message.index);
    const options = current && (await askOptions(current.name, current.options));
    if (options === undefined) return;
    whatIf.setOptions(trace, message.index, options);
  } else return;
  panel.live.refresh();
}

async function exportTrace({ root }: TraceCursor): Promise<void> {
  const formats = [
    { label: 'Markdown', description: 'for a bug report', language: 'markdown' },
    { label: 'JSON', description: 'the whole trace', language: 'json' },
  ];
  const placeHolder = 'Paths become relative, and options that look like secrets are masked';
  const format = await vscode.window.showQuickPick(formats, {
    title: 'Export the trace',
    placeHolder,
  });
  if (!format) return;
  const safe = redact(root);
  const content =
    format.language === 'json' ? `${JSON.stringify(safe, null, 2)}\n` : toMarkdown(safe);
  const document = await vscode.workspace.openTextDocument({ language: format.language, content });
  await vscode.window.showTextDocument(document, sourceColumn());
}
