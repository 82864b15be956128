// The workflow commands of GitHub Actions.
import type { CheckReport } from '../../model/check-report';
import { describeLocation } from '../../model/format';
import { neutralise } from '../terminal';
import { annotationsOf, type Annotation } from './annotations';
import { pathInRepository } from './repository';

/** One command on each line, and nothing else. */
export function formatGithub(report: CheckReport, root: string): string {
  return annotationsOf(report, root)
    .map((it) => `${neutralise(commandFor(it, root))}\n`)
    .join('');
}

function commandFor({ level, rule, message, location }: Annotation, root: string): string {
  const file = location && pathInRepository(root, location.file);
  const place = location && file ? { file, line: location.line, col: location.column } : {};
  const title = rule ? `Loader Chain (${rule})` : 'Loader Chain';
  const properties = Object.entries({ ...place, title })
    .filter(([, value]) => value)
    .map(([key, value]) => `${key}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  // GitHub can point only at a file of the repository.
  const text = location && !file ? `${describeLocation(location, root)}: ${message}` : message;
  return `::${level} ${properties.join(',')}::${text.replace(/[%\r\n]/g, encodeURIComponent)}`;
}

/**
 * Keeps plain text from being read as a command. The runner takes `::` at the start of a line, and
 * its older `##[` anywhere. Its comparisons may skip spaces and invisible characters, so ours do too.
 */
export function withoutCommands(text: string): string {
  return text.replace(/^[^!-~\n]*(?=:)/gm, '$&> ').replace(/(#[^ -~\n]*#[^ -~\n]*)\[/g, '$1 [');
}
