import * as vscode from 'vscode';
import type { Projects } from '../projects';
import { LensProvider } from './lenses';
import { LANGUAGES } from './located-requests';
import { RequestNavigation } from './navigation';
import { Underlines } from './underlines';

/** Lenses, hovers, Go to Definition and underlines for inline requests such as `require('a!b')`. */
export function registerSourceFeatures(
  projects: Projects,
  isPanelVisible: () => boolean,
): vscode.Disposable {
  const selector = LANGUAGES.map((language) => ({ language, scheme: 'file' }));
  const underlines = new Underlines(projects, isPanelVisible);
  const navigation = new RequestNavigation(projects, (document) =>
    underlines.checkWithConfig(document),
  );
  const lenses = new LensProvider();
  return vscode.Disposable.from(
    underlines,
    lenses,
    vscode.languages.registerCodeLensProvider(selector, lenses),
    vscode.languages.registerHoverProvider(selector, navigation),
    vscode.languages.registerDefinitionProvider(selector, navigation),
  );
}
