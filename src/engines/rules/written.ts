import { asList, asRecord, isRecord } from '../../model/guards';
import type { WrittenRule } from '../../model/trace';

/** Every rule of a config, nested ones too, numbered as the user would count them. */
export function writtenRules(config: Record<string, unknown>): WrittenRule[] {
  const listed = (list: unknown, path: string): WrittenRule[] =>
    asList(list).flatMap((written, index) => {
      if (!isRecord(written)) return [];
      const own = `${path}[${index}]`;
      return [
        { path: own, written },
        ...listed(written.rules, `${own}.rules`),
        ...listed(written.oneOf, `${own}.oneOf`),
      ];
    });
  const { rules, loaders } = asRecord(config.module);
  return [...listed(rules, 'module.rules'), ...listed(loaders, 'module.loaders')];
}
