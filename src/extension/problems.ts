import * as vscode from 'vscode';
import type { SourceLocation } from '../model/failure';
import type { Finding } from '../model/finding';

/** A row of the Problems panel. */
export interface ProblemEntry {
  message: string;
  severity: 'error' | 'warning';
  location: SourceLocation;
  code?: vscode.Diagnostic['code'];
}

export function positionOf({ line = 1, column = 1 }: SourceLocation): vscode.Position {
  return new vscode.Position(Math.max(line - 1, 0), Math.max(column - 1, 0));
}

/** Replaces all that a collection holds. */
export function setDiagnostics(
  collection: vscode.DiagnosticCollection,
  problems: ProblemEntry[],
): void {
  collection.clear();
  collection.set(
    problems.map(({ message, severity, location, code }) => {
      const start = positionOf(location);
      // The editor clips the end to the line's length.
      const range = new vscode.Range(start, start.translate(0, 1000));
      const level = vscode.DiagnosticSeverity[severity === 'error' ? 'Error' : 'Warning'];
      const diagnostic = Object.assign(new vscode.Diagnostic(range, message, level), {
        source: 'Loader Chain',
        code,
      });
      return [vscode.Uri.file(location.file), [diagnostic]];
    }),
  );
}

export function docsUri(extensionUri: vscode.Uri, docs: string): vscode.Uri {
  const [file = '', fragment] = docs.split('#');
  return vscode.Uri.joinPath(extensionUri, file).with({ fragment });
}

export function problemsOfFinding(
  { message, severity, location, code, docs }: Finding,
  extensionUri: vscode.Uri,
): ProblemEntry[] {
  return location
    ? [{ message, severity, location, code: { value: code, target: docsUri(extensionUri, docs) } }]
    : [];
}
