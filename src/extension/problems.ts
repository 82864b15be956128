import * as vscode from 'vscode';
import type { SourceLocation } from '../model/failure';

export interface Reported {
  message: string;
  severity: 'error' | 'warning';
  location: SourceLocation;
  code?: vscode.Diagnostic['code'];
}

export function positionOf({ line = 1, column = 1 }: SourceLocation): vscode.Position {
  return new vscode.Position(Math.max(line - 1, 0), Math.max(column - 1, 0));
}

/** Replaces all that a collection holds. */
export function publish(collection: vscode.DiagnosticCollection, problems: Reported[]): void {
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
