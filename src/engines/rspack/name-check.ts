// Decides which imported modules a pass builds as well, so that Rspack can check the imported names.
import { textOf } from '../../model/content';
import { asRecord } from '../../model/guards';
import { readImportedNames, readReexports } from '../../source/export-text';
import {
  failOnNames,
  MOST_EXPORTERS,
  noteUncheckedNames,
  plainlyExports,
} from '../core/imported-names';
import type { ChainRecord } from '../recorder/chain-record';
import { matchedUses, matchRules } from '../rules/match';
import { writtenRules } from '../rules/written';
import type { Module } from './api';
import type { Driver } from './driver';
import { isLinkingError } from './messages';
import type { Attempt, Pass } from './pass';

export class NameCheck {
  private readonly namesByImporter = new Map<ChainRecord, Map<string, string[]>>();
  /** The requests of each importer whose modules are built with all that they re-export. */
  private readonly checked = new Map<ChainRecord, string[]>();
  private readonly exporters = new Set<Attempt>();
  /** By the exporter's file. Undefined stands for all its requests. */
  private readonly reexports = new Map<string, string[] | undefined>();

  constructor(private readonly driver: Driver) {}

  /** True if the module behind one of an importer's requests must be built. */
  async wants(attempt: Attempt, importer: ChainRecord | undefined): Promise<boolean> {
    if (this.isReexport(attempt)) {
      this.exporters.add(attempt);
      return this.exporters.size <= MOST_EXPORTERS;
    }
    if (!importer || !this.mayFail(importer)) return false;
    const { request, subject, resolved } = attempt;
    const names = this.namesOf(importer).get(request) ?? [];
    if (names.length === 0 || !resolved) return false;
    const { rules, compiler } = this.driver;
    const { resolverFactory } = compiler;
    const loaders = subject ? matchedUses(matchRules(rules, subject), subject) : [];
    const factory = { getResolver: resolverFactory.get.bind(resolverFactory) };
    if (await plainlyExports({ resource: resolved.resource, names, loaders }, factory)) {
      return false;
    }
    this.checked.set(importer, [...(this.checked.get(importer) ?? []), request]);
    this.exporters.add(attempt);
    return true;
  }

  isReexport({ issuer, request }: Attempt): boolean {
    return this.reexports.has(issuer) && (this.reexports.get(issuer)?.includes(request) ?? true);
  }

  built(attempt: Attempt, module: Module): void {
    const name = module.nameForCondition?.();
    if (!name || !this.exporters.has(attempt)) return;
    // A sheet shares its name with what its loaders hand on.
    const earlier = this.reexports.has(name) ? this.reexports.get(name) : [];
    const own = readReexports(String(module.originalSource?.()?.source() ?? ''));
    this.reexports.set(name, earlier && own && [...earlier, ...own]);
  }

  /** `errors` are the importer's own. */
  conclude(importer: ChainRecord, errors: Pass['errors']): void {
    const checked = this.checked.get(importer);
    if (!checked || importer.trace.error) return;
    if (this.exporters.size > MOST_EXPORTERS) return noteUncheckedNames(importer);
    // Any other module was built without its re-exports, if at all.
    const others = [...this.namesOf(importer).keys()].filter((it) => !checked.includes(it));
    const headlines = errors
      .filter(isLinkingError)
      .map(({ message }) => message.replace(/\n[^]*/, '').replace(/^ESModulesLinkingError: /, ''))
      .filter((it) => !others.some((request) => it.includes(`'${request}'`)));
    const request = checked.find((it) => headlines[0]?.includes(`'${it}'`));
    if (headlines.length > 0) failOnNames(importer, headlines, request);
  }

  private namesOf(importer: ChainRecord): Map<string, string[]> {
    const names =
      this.namesByImporter.get(importer) ?? readImportedNames(textOf(importer.trace.result));
    this.namesByImporter.set(importer, names);
    return names;
  }

  /** Otherwise a missing export is a warning at most. */
  private mayFail({ trace }: ChainRecord): boolean {
    const { options } = this.driver.compiler;
    const parsers = [
      ...Object.values(asRecord(asRecord(options.module).parser)),
      ...writtenRules(options).map(({ written }) => written.parser),
    ].map(asRecord);
    const isStrict = (parser: Record<string, unknown>) =>
      parser.strictExportPresence === true ||
      [
        parser.exportsPresence,
        parser.importExportsPresence,
        parser.reexportExportsPresence,
      ].includes('error');
    return trace.moduleType === 'javascript/esm' || parsers.some(isStrict);
  }
}
