import { asList, asRecord, isRecord } from '../../model/guards';
import type { WrittenRule } from '../../model/trace';
import { displayOptions } from '../recorder/options';

/** Every rule of a config, nested ones too, numbered as the user would count them. */
export function writtenRules(config: Record<string, unknown>): WrittenRule[] {
  const listRules = (list: unknown, path: string): WrittenRule[] =>
    asList(list).flatMap((written, index) => {
      if (!isRecord(written)) return [];
      const rulePath = `${path}[${index}]`;
      return [
        { path: rulePath, written },
        ...listRules(written.rules, `${rulePath}.rules`),
        ...listRules(written.oneOf, `${rulePath}.oneOf`),
      ];
    });
  const { rules, loaders } = asRecord(config.module);
  return [...listRules(rules, 'module.rules'), ...listRules(loaders, 'module.loaders')];
}

/** The same as plain data. Each rule's nested rules are left out of it, since they are listed too. */
export function copyOfRules(config: Record<string, unknown>): WrittenRule[] {
  return writtenRules(config).map(({ path, written }) => ({
    path,
    written: asRecord(
      displayOptions({ ...written, rules: written.rules && [], oneOf: written.oneOf && [] }),
    ),
  }));
}
