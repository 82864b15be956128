import * as vscode from 'vscode';
import type { Build } from '../model/project';
import { inert } from './editors';

const YES = 'Run It';
const NO = 'Use the Config File';

/** Nothing if the question was dismissed. */
export async function askConsent(
  { script, command }: Build,
  modal: boolean,
): Promise<boolean | undefined> {
  const question =
    `The script "${script ?? ''}" runs \`${command ?? ''}\`, a program that Loader Chain does not know. ` +
    'Run it, to see the config that it gives webpack? ' +
    'An inspection holds back what it writes with Node, but it may do anything else.';
  const answer = await vscode.window.showWarningMessage(inert(question), { modal }, YES, NO);
  return answer && answer === YES;
}
