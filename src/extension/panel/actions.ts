import * as vscode from 'vscode';
import { filesOf } from '../../host/present/evidence';
import { toMarkdown } from '../../host/present/markdown';
import { redact } from '../../host/present/redact';
import { builtChainsOf } from '../../host/present/result-view';
import type { Preference } from '../../host/present/stored';
import type { TraceCursor } from '../../host/present/trace-cursor';
import type { SourceLocation } from '../../model/failure';
import type { FromPanel } from '../../model/panel';
import { ruleLocation } from '../../model/trace';
import { openLocation, sourceColumn } from '../editors';
import { manageTrust } from '../projects';
import type { PanelControls } from './controls';
import { debugLoader } from './debug';
import { applyFix, silenceFinding } from './fix-actions';
import { pickOtherRun } from './other-runs';
import { askOptions, pickBuild, pickIssuer, pickMode, pickQuery } from './pickers';
import { revealOrigin } from './reveal';
import { handleReadOnlyMessage } from './read-only-actions';

/** Carries out what the user did in the panel. An id that names nothing does nothing. */
export async function handleMessage(panel: PanelControls, message: FromPanel): Promise<void> {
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
      await services.projects.remember(target.folder, preference);
      return panel.showChosenBuild();
    }
    case 'pick-comparison': {
      const other = target && cursor && (await pickOtherRun(panel, target, cursor.root));
      return other && panel.compareWith(other);
    }
    case 'end-comparison':
      return panel.compareWith(undefined);
    case 'apply-fix':
      return applyFix(panel, message.index, message.choice);
    case 'silence-finding':
      return silenceFinding(panel, message.index);
    case 'pick-issuer':
    case 'pick-query': {
      const changed =
        target && (await (message.type === 'pick-query' ? pickQuery(target) : pickIssuer(target)));
      if (changed) panel.show(changed);
      return;
    }
    default:
      if (!cursor) return;
      if (await handleReadOnlyMessage(panel, cursor, message)) return;
      if (handleNavigation(panel, cursor, message)) return;
      await handleOpening(panel, cursor, message);
      await handleExperiment(panel, cursor, message);
  }
}

async function chooseBuild(
  { services: { projects }, cursor }: PanelControls,
  folder: string,
): Promise<Preference | undefined> {
  const picked = await pickBuild(projects.find(folder), cursor?.root.setup);
  if (!picked || !(await projects.askConsent(folder, picked.build, true))) return undefined;
  return { candidate: picked.build.id, configName: picked.configName, mode: undefined };
}

/** Moves the panel to another use, chain or level of detail. False for any other message. */
function handleNavigation(
  panel: PanelControls,
  { root, place }: TraceCursor,
  message: FromPanel,
): boolean {
  const { target } = panel;
  if (message.type === 'show-use') {
    const use = root.uses?.[message.index];
    if (use) panel.showUse(use.number);
  } else if (message.type === 'toggle-inside') {
    panel.moveTo({ ...place, inside: !place.inside });
    panel.live.runForMore();
  } else if (message.type === 'show-built-chain') {
    const build = panel.services.builder.reportFor(root.setup?.root);
    const chain = build && builtChainsOf(build, root.resourcePath)[message.index];
    if (chain && target) panel.show({ ...chain.importer, folder: target.folder });
  } else return false;
  return true;
}

/** Opens a file, the debugger or an export. Ignores any other message. */
function handleOpening(
  panel: PanelControls,
  cursor: TraceCursor,
  message: FromPanel,
): Thenable<unknown> | undefined {
  const { root, trace, stage } = cursor;
  // A stage of the compared run may come from someone else's file, whose paths we do not open.
  const isOwnStage = cursor.stages.some(({ id }) => id === stage?.id);
  const call = isOwnStage ? stage?.call : undefined;
  const open = (location: SourceLocation | string | undefined) => {
    if (location === undefined) return undefined;
    const place = typeof location === 'string' ? { file: location } : location;
    panel.triggers.expectOpening(place.file);
    return openLocation(place);
  };

  switch (message.type) {
    case 'open-error':
      return open((trace.error ?? root.error)?.location);
    case 'open-use': {
      const [use] = root.uses ?? [];
      return open(use?.location ?? use?.issuer ?? root.setup?.config);
    }
    case 'open-rule':
      return open(trace.rules[message.index]?.location);
    case 'open-finding':
      return open(root.findings[message.index]?.location);
    case 'open-loader':
      return open(call?.loader.path);
    case 'open-loader-rule':
      return open(ruleLocation(root, call?.loader.rule));
    case 'open-dependency':
      return open(call && filesOf(call.step)[message.index]?.name);
    case 'reveal':
      return isOwnStage ? revealOrigin(panel, cursor, message) : undefined;
    case 'debug':
      return call && debugLoader(panel, call);
    case 'export':
      return exportTrace(panel, cursor);
    default:
      return undefined;
  }
}

async function handleExperiment(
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

async function exportTrace({ triggers }: PanelControls, { root }: TraceCursor): Promise<void> {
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
  triggers.expectExport(content);
  const document = await vscode.workspace.openTextDocument({ language: format.language, content });
  await vscode.window.showTextDocument(document, sourceColumn());
}
