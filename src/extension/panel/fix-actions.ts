// The panel's actions that edit the project's files.
import { editToSilence } from '../../host/checks/silenced';
import { jobAfter } from '../../host/fix';
import { applyToCurrentText } from '../../host/present/apply-fix';
import { fixesOf, type Edit } from '../../model/finding';
import type { PanelControls } from './controls';

export async function applyFix(panel: PanelControls, index: number, choice: number): Promise<void> {
  const { findings, live, target } = panel;
  const tried = findings.lastTried;
  const fix = fixesOf(tried?.findings[index] ?? {})[choice];
  // A second click may be on its way before the buttons are disabled.
  if (!fix || !target || !tried || findings.isApplyingFix) return;
  findings.isApplyingFix = true;
  panel.render();
  try {
    await applyToCurrentText(fix.edit, {
      isOutdated: live.outdated,
      async apply(edit) {
        await write(panel, edit);
        findings.lastTried = undefined;
        panel.show({ ...target, ...jobAfter(target, tried, edit) });
        panel.runAgain();
      },
      async tryAgain() {
        panel.runAgain();
        const trace = await findings.nextTried();
        return panel.target === target ? trace?.findings : undefined;
      },
    });
  } finally {
    findings.isApplyingFix = false;
    panel.render();
  }
}

export async function silenceFinding(panel: PanelControls, index: number): Promise<void> {
  const { findings, setup, resourcePath = '' } = panel.cursor?.root ?? {};
  const code = findings?.[index]?.code;
  if (!setup || !code) return;
  const edit = resourcePath && editToSilence(setup.root, code, resourcePath);
  if (!edit) {
    throw new Error('Only a finding on a file can be silenced, in a project with a package.json.');
  }
  await write(panel, edit);
  panel.runAgain();
}

function write({ services, triggers }: PanelControls, edit: Edit): Promise<void> {
  return services.fixes.apply(edit, (files) => triggers.expectOpening(...files));
}
