import * as vscode from 'vscode';
import { jobAfter } from '../../host/jobs/try-fixes';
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
import { applyInEditor } from '../fixes';
import { manageTrust } from '../projects';
import type { PanelControls } from './controls';
import { debugLoader } from './debug';
import { pickOtherRun } from './other-runs';
import { askOptions, pickBuild, pickIssuer, pickMode, pickQuery } from './pickers';
import { revealOrigin } from './reveal';
import { view } from './viewing';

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
    case 'pick-comparison': {
      const other = target && cursor && (await pickOtherRun(panel, target, cursor.root));
      return other && panel.compareWith(other);
    }
    case 'end-comparison':
      return panel.compareWith(undefined);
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
      if (!cursor || (await view(panel, cursor, message)) || navigate(panel, cursor, message)) {
        return;
      }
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
function navigate(panel: PanelControls, { root, place }: TraceCursor, message: FromPanel): boolean {
  const { target } = panel;
  if (message.type === 'show-use') {
    const use = root.uses?.[message.index];
    if (use) panel.showUse(use.number);
  } else if (message.type === 'toggle-inside') {
    panel.moveTo({ ...place, inside: !place.inside });
    panel.live.refresh(0, false);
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
  const { root, trace, stage } = cursor;
  // The other run may be a stranger's, whose paths are not to be followed.
  const isOurs = cursor.stages.some(({ id }) => id === stage?.id);
  const call = isOurs ? stage?.call : undefined;
  const go = (location: SourceLocation | string | undefined) => {
    if (location === undefined) return undefined;
    const place = typeof location === 'string' ? { file: location } : location;
    panel.triggers.expectOpening(place.file);
    return openLocation(place);
  };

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
    case 'reveal':
      return isOurs ? revealOrigin(panel, cursor, message) : undefined;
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
