// ts-loader reports type errors only once all modules are built, which an inspection never reaches.
import { createRequire } from 'node:module';
import { stripVTControlCharacters } from 'node:util';
import { plural } from '../../model/format';
import { asList, asRecord, isFunction } from '../../model/guards';
import { knownLoader } from '../../model/loaders';
import type { Loader } from '../../model/trace';
import type { ChainRecord } from '../recorder/chain-record';
import { intercept } from '../recorder/watch-calls';

/** By file: asks for the errors of its last compilation. */
const checks = new Map<string, (context: string) => string[]>();
const watched = new Set<string>();

const isTypeScriptLoader = ({ name }: Loader) => knownLoader(name).compiler === 'TypeScript';

/** ts-loader keeps its TypeScript instance private, so we catch it on its way to `getEmitOutput`. */
export function watchTypeScript({ trace }: ChainRecord): void {
  checks.delete(trace.resourcePath);
  const { path } = trace.loaders.find(isTypeScriptLoader) ?? {};
  if (path === undefined || watched.has(path)) return;
  watched.add(path);
  const { formatErrors } = partOf(path, 'utils');
  if (!isFunction(formatErrors)) return;
  intercept(partOf(path, 'instances'), 'getEmitOutput', ([instance, file, ...rest], proceed) => {
    const { languageService, loaderOptions, colors, compiler } = asRecord(instance);
    checks.set(String(file), (context) => {
      const diagnostics = ['getSyntacticDiagnostics', 'getSemanticDiagnostics'].flatMap((name) => {
        const ask = asRecord(languageService)[name];
        return isFunction(ask) ? asList(ask.call(languageService, file)) : [];
      });
      // This leaves out those that its options ignore.
      const errors = formatErrors(diagnostics, loaderOptions, colors, compiler, {}, context);
      return asList(errors).map((it) => stripVTControlCharacters(String(asRecord(it).message)));
    });
    return proceed(instance, file, ...rest);
  });
}

/** A notice and not a failure, since a module that the inspection has not built may declare what this one lacks. */
export function noteTypeErrors(record: ChainRecord, context: string): void {
  const errors = typeErrorsOf(record.trace.resourcePath, context);
  const [first] = errors;
  if (first === undefined) return;
  record.notice(
    `TypeScript finds ${plural(errors.length, 'error')} here, on which ${record.trace.loaders.find(isTypeScriptLoader)?.name ?? 'its loader'} is likely to fail the build. ` +
      `Run Check Project to be sure. ${first.replace(/^\[tsl\] ERROR in .*\((\d+),\d+\)/, 'Line $1:').replace(/\s+/g, ' ')}`,
  );
}

function typeErrorsOf(file: string, context: string): string[] {
  try {
    return checks.get(file)?.(context) ?? [];
  } catch {
    // TypeScript throws for a file that is not in its program, which the loader has reported.
    return [];
  }
}

function partOf(loader: string, name: string): Record<string, unknown> {
  try {
    return asRecord(createRequire(loader)(`./dist/${name}.js`));
  } catch {
    // The step will show why it does not load.
    return {};
  }
}
