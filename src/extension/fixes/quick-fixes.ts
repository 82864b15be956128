import * as vscode from 'vscode';
import { fixesOf, type Finding } from '../../model/finding';
import { showError } from '../editors';

const APPLY_COMMAND = 'loaderChain.applyFix';

/** Offers each fix that worked as a Quick Fix, at its finding's place. */
export class QuickFixes implements vscode.CodeActionProvider, vscode.Disposable {
  private readonly registrations: vscode.Disposable;

  constructor(
    private readonly findings: () => Finding[],
    apply: (index: number, choice: number) => Promise<void>,
  ) {
    const metadata = { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] };
    this.registrations = vscode.Disposable.from(
      vscode.languages.registerCodeActionsProvider({ scheme: 'file' }, this, metadata),
      vscode.commands.registerCommand(APPLY_COMMAND, (index: number, choice: number | undefined) =>
        apply(index, choice ?? 0).catch(showError),
      ),
    );
  }

  provideCodeActions(
    _document: unknown,
    _range: unknown,
    { diagnostics }: vscode.CodeActionContext,
  ): vscode.CodeAction[] {
    return this.findings().flatMap((finding, index) => {
      const own = diagnostics.filter((it) => it.message === finding.message);
      return (own.length > 0 ? fixesOf(finding) : []).map(({ edit: { title } }, choice) =>
        Object.assign(new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix), {
          diagnostics: own,
          isPreferred: choice === 0,
          command: { title, command: APPLY_COMMAND, arguments: [index, choice] },
        }),
      );
    });
  }

  dispose(): void {
    this.registrations.dispose();
  }
}
