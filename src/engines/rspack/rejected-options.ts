import { readText } from '../../source/files';
import { describeChain } from '../chain';
import { linkItems, type Attribution } from '../core/attribution';
import type { ChainRecord } from '../recorder/chain-record';
import { unknownOptionsIn } from '../recorder/unknown-options';
import type { Driver } from './driver';
import { saysRejected } from './messages';

/**
 * Rspack reads a builtin's options while it resolves a request, and makes no module if it rejects
 * them. So the chain is the one that the rules give. False if the message is about no builtin.
 */
export function describeRejection(
  record: ChainRecord,
  attribution: Attribution,
  message: string,
  { traits }: Driver,
): boolean {
  const { origins, matching } = attribution;
  const loaderIndex = origins.findLastIndex(({ name }) => saysRejected(message, name));
  const resource = matching?.subject.realResource;
  if (loaderIndex < 0 || resource === undefined) return false;

  const items = origins.map(({ name, rule }) => ({
    loader: name,
    options: matching?.uses.find((it) => it.loader === name && it.rule.path === rule)?.options,
  }));
  const { links } = linkItems(attribution, items);
  describeChain(record, { links, resource, moduleType: 'javascript/auto', matching }, traits);
  record.update({
    source: { text: readText(resource) ?? '' },
    // A loader without `raw` is taken to be still loading.
    loaders: record.trace.loaders.map((it) => ({ ...it, raw: false })),
  });
  const { loader = '', options } = items[loaderIndex] ?? {};
  const step = record.addStep({ loader: { path: loader }, loaderIndex, phase: 'normal' });
  step.step.unknownOptions = unknownOptionsIn(new Error(message), options);
  step.abort('error', message);
  record.failAt(step);
  return true;
}
