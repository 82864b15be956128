import * as vscode from 'vscode';
import type { Build } from '../model/project';
import { withoutLinks } from './editors';

const YES = 'Run It';
const NO = 'Use the Config File';

/** Asks whether a build script's unknown program may run. Undefined if the question is dismissed. */
export async function showConsentPrompt(
  { script, command }: Build,
  modal: boolean,
): Promise<boolean | undefined> {
  const question =
    `The script "${script ?? ''}" runs \`${command ?? ''}\`, a program that Loader Chain does not know. ` +
    'Run it, to see the config that it gives webpack? ' +
    'The files that it writes through Node are kept off your disk, but it can do anything else.';
  const answer = await vscode.window.showWarningMessage(withoutLinks(question), { modal }, YES, NO);
  return answer && answer === YES;
}
