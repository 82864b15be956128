import { describeOrigin, listed } from '../../../model/format';
import { knownLoader } from '../../../model/loaders';
import type { Loader, Trace } from '../../../model/trace';
import { describeChain, type Check } from '../check';
import { toLoaders, toRequest } from '../edits/makers';
import { wrapsItsInput } from '../facts/languages';

export const duplicateLoader: Check = {
  code: 'duplicate-loader',
  stage: 'chain',
  symptomOf: ['duplicate-loader'],
  edits: [toRequest, toLoaders],
  detect(trace) {
    const pairs = trace.loaders.flatMap((first, index) => {
      const second = trace.loaders.slice(index + 1).find((it) => isMistake(trace, first, it));
      return second ? [{ first, second }] : [];
    });
    const [pair] = pairs;
    if (!pair) return [];

    const { first, second } = pair;
    const names = [...new Set(pairs.map((it) => it.first.name))];
    const [from, andFrom] = [describeOrigin(first), describeOrigin(second)];
    const sources = from === andFrom ? `both times from ${from}` : `from ${from} and ${andFrom}`;
    return {
      severity: trace.error ? 'error' : 'warning',
      loaderIndex: trace.loaders.indexOf(first.origin === 'inline' ? first : second),
      problem: `${listed(names)} ${names.length > 1 ? 'are each' : 'is'} in the chain twice, ${sources}.`,
      fix: fixFor(first, second),
      evidence: [describeChain(trace)],
    };
  },
};

function isMistake(trace: Trace, first: Loader, second: Loader): boolean {
  if (first.path !== second.path || first.origin === 'plugin' || second.origin === 'plugin') {
    return false;
  }
  const isFromTool = ({ rule }: Loader) =>
    trace.rules.some(({ path, author }) => path === rule && author === 'plugin');
  // If a framework's own rules repeat a loader, the user cannot change that.
  if (!trace.error && isFromTool(first) && isFromTool(second)) return false;
  // Nested requests that are written with `-!` repeat post loaders, and no config can prevent it.
  if (trace.via && first.enforce === 'post' && second.origin === 'inline') return false;
  const isOneSource = describeOrigin(first) === describeOrigin(second);
  if (knownLoader(first.name).requestsBlocks && isOneSource) return false;
  // A plugin's copy of a rule may match a block that the rule itself matches too.
  const listedOnce =
    trace.rules.find(({ path }) => path === first.rule)?.loaders.filter((it) => it === first.name)
      .length === 1;
  if (isOneSource && first.origin === 'config' && listedOnce) return false;
  if (wrapsItsInput(first.name)) return true;
  return (
    (!isOneSource || first.origin === 'config') &&
    JSON.stringify(first.options ?? {}) === JSON.stringify(second.options ?? {})
  );
}

function fixFor(first: Loader, second: Loader): string {
  const origins = [first.origin, second.origin];
  if (describeOrigin(first) === describeOrigin(second)) return 'List it only once.';
  if (origins.includes('cli')) {
    return 'Remove the command-line binding, or the other use of the loader.';
  }
  if (origins.includes('inline')) {
    return "Start the request with !! to switch the config's loaders off, or take the loader out of the request.";
  }
  return 'Every matching rule adds its loaders: remove one rule, narrow its conditions, or put both in a oneOf.';
}
