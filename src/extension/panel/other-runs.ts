import fs from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { inspect } from '../../host/jobs/inspect';
import { redact } from '../../host/present/redact';
import { readSavedTrace } from '../../host/present/saved-trace';
import type { Target } from '../../host/present/stored';
import { baseName, describeOtherUse } from '../../model/format';
import type { Choices, Discovery } from '../../model/project';
import type { Trace } from '../../model/trace';
import { digestOf } from '../../source/edits/apply';
import { pathOf } from '../targets';
import type { OtherRun, PanelControls } from './controls';
import { askForTrace } from './saved-panel';

interface Item extends vscode.QuickPickItem {
  take(): OtherRun | undefined | Promise<OtherRun | undefined>;
}

export async function pickOtherRun(
  panel: PanelControls,
  target: Target,
  trace: Trace,
): Promise<OtherRun | undefined> {
  const { projects, context } = panel.services;
  const { setup, uses = [] } = trace;
  const live = (label: string, description: string, find: () => Discovery, use?: number): Item => ({
    label: label.replaceAll('$(', '\\$('),
    description: description.replaceAll('$(', '\\$('),
    take: () => ({
      label,
      run: (job, options) =>
        inspect(
          projects.dispatcher,
          find(),
          'inspect',
          { ...job, experiments: undefined },
          { ...options, use, like: uses[0] },
        ),
    }),
  });
  const choosing = (choices: Choices) => () =>
    projects.find(target.folder, { candidate: undefined, mode: undefined, ...choices });
  const fixed = (label: string, file: string): OtherRun => {
    const saved = readSavedTrace(file);
    return { label, run: () => Promise.resolve(saved) };
  };

  // It outlasts the window, since an upgrade often ends that.
  const name = digestOf(
    Buffer.from(JSON.stringify([target.request, target.issuer, target.context])),
  );
  const kept = pathOf(
    vscode.Uri.joinPath(context.storageUri ?? context.globalStorageUri, 'kept', `${name}.json`),
  );
  const keptAt = fs.statSync(kept, { throwIfNoEntry: false })?.mtime.toLocaleString();
  const unasked = new Set(
    projects
      .find(target.folder)
      .listed.filter(({ consentId }) => consentId !== undefined)
      .map((it) => it.name),
  );
  const [shown, ...others] = uses;
  const items: Item[] = [
    ...(keptAt
      ? [{ label: 'the kept run', description: keptAt, take: () => fixed('the kept run', kept) }]
      : []),
    ...['development', 'production']
      .filter((it) => it !== setup?.mode)
      .map((mode) => live(`mode ${mode}`, '', choosing({ mode }))),
    ...(setup?.builds ?? [])
      .filter((it) => it !== setup?.build && !unasked.has(it))
      .map((build) => live(`the build ${build}`, '', choosing({ build }))),
    ...others.map((use) =>
      live(
        `use ${use.number}`,
        describeOtherUse(use, shown ?? use, setup?.root),
        () => panel.find(target),
        use.number,
      ),
    ),
    {
      label: 'a saved trace…',
      take: () =>
        askForTrace().then((file) =>
          file === undefined ? undefined : fixed(baseName(file), file),
        ),
    },
    {
      label: 'Keep this run',
      description: 'to compare with after an edit or an upgrade',
      async take() {
        await mkdir(path.dirname(kept), { recursive: true });
        await writeFile(kept, JSON.stringify(redact(trace)));
        panel.view.post({
          type: 'status',
          text: 'This run is kept. Compare with it whenever you like.',
        });
        return undefined;
      },
    },
  ];
  return (await vscode.window.showQuickPick(items, { title: 'Compare this run with' }))?.take();
}
