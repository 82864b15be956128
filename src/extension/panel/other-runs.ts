import fs from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { inspectAtRevision } from '../../host/commands/inspect-revision';
import { inspect } from '../../host/inspect/inspect';
import { redactForComparison } from '../../host/present/redact';
import { readSavedTrace } from '../../host/present/saved-trace';
import type { Target } from '../../host/present/stored';
import { revisionsOnOffer } from '../../host/project/git';
import { baseName, describeOtherUse } from '../../model/format';
import type { Choices, Discovery } from '../../model/project';
import type { Trace } from '../../model/trace';
import { withoutIcons } from '../editors';
import { pathOf } from '../targets';
import type { OtherRun, PanelControls } from './controls';
import { keptRunFile } from './kept-run';
import { askForTrace } from './saved-panel';

interface Item extends vscode.QuickPickItem {
  choose(): OtherRun | undefined | Promise<OtherRun | undefined>;
}

/** Asks what to compare the run with: another mode, build or use, a revision, or a trace from a file. */
export async function pickOtherRun(
  panel: PanelControls,
  target: Target,
  trace: Trace,
): Promise<OtherRun | undefined> {
  const { projects, context } = panel.services;
  const { setup, uses = [] } = trace;
  const liveItem = (
    label: string,
    description: string,
    find: () => Discovery,
    use?: number,
  ): Item => ({
    label: withoutIcons(label),
    description: withoutIcons(description),
    choose: () => ({
      label,
      run: (job, options) =>
        inspect(
          projects.dispatcher.withUnsaved(job.overlays),
          find(),
          'inspect',
          { ...job, experiments: undefined },
          { ...options, use, like: uses[0] },
        ),
    }),
  });
  const discoverWith = (choices: Choices) => () =>
    projects.find(target.folder, { candidate: undefined, mode: undefined, ...choices });
  const fromFile = (label: string, file: string): OtherRun => {
    const saved = readSavedTrace(file);
    return { label, run: () => Promise.resolve(saved) };
  };

  const kept = keptRunFile(pathOf(context.storageUri ?? context.globalStorageUri), target);
  const keptAt = fs.statSync(kept, { throwIfNoEntry: false })?.mtime.toLocaleString();
  const needConsent = new Set(
    projects
      .find(target.folder)
      .listed.filter(({ consentId }) => consentId !== undefined)
      .map((it) => it.name),
  );
  const revisions = revisionsOnOffer(setup?.root ?? target.folder).map(
    ({ name, subject }): Item => ({
      label: withoutIcons(name),
      description: withoutIcons(`the current file, with the config of "${subject}"`),
      choose: () => ({
        label: name,
        run: (job, options) =>
          inspectAtRevision(
            projects.dispatcher.withUnsaved(job.overlays),
            () => panel.discover(target),
            { job: { ...job, experiments: undefined }, trace },
            name,
            options,
          ),
      }),
    }),
  );
  const [shown, ...others] = uses;
  const items: Item[] = [
    ...(keptAt
      ? [
          {
            label: 'the kept run',
            description: keptAt,
            choose: () => fromFile('the kept run', kept),
          },
        ]
      : []),
    ...['development', 'production']
      .filter((it) => it !== setup?.mode)
      .map((mode) => liveItem(`mode ${mode}`, '', discoverWith({ mode }))),
    ...(setup?.builds ?? [])
      .filter((it) => it !== setup?.build && !needConsent.has(it))
      .map((build) => liveItem(`the build ${build}`, '', discoverWith({ build }))),
    ...others.map((use) =>
      liveItem(
        `use ${use.number}`,
        describeOtherUse(use, shown ?? use, setup?.root),
        () => panel.discover(target),
        use.number,
      ),
    ),
    ...revisions.slice(0, 1),
    ...(revisions.length > 1
      ? [
          {
            label: 'another revision…',
            choose: async () =>
              (
                await vscode.window.showQuickPick(revisions, {
                  title: 'The config of',
                  matchOnDescription: true,
                })
              )?.choose(),
          },
        ]
      : []),
    {
      label: 'a saved trace…',
      choose: () =>
        askForTrace().then((file) =>
          file === undefined ? undefined : fromFile(baseName(file), file),
        ),
    },
    {
      label: 'Keep this run',
      description: 'to compare with after an edit or an upgrade',
      async choose() {
        await mkdir(path.dirname(kept), { recursive: true });
        await writeFile(kept, JSON.stringify(redactForComparison(trace)));
        panel.view.post({
          type: 'status',
          text: 'This run is kept. Compare with it whenever you like.',
        });
        return undefined;
      },
    },
  ];
  return (await vscode.window.showQuickPick(items, { title: 'Compare this run with' }))?.choose();
}
