import type { Failure } from '../../model/failure';
import { asRecord, asString } from '../../model/guards';
import type { Config } from '../engine';
import { refusedSettingsIn } from '../recorder/refused-settings';
import { oldFormsIn } from '../rules/old-forms';
import { copyOfRules } from '../rules/written';

/** The settings for which webpack has refused a config. Of several configs, those of the first that it refuses. */
export function refusalOf(
  error: unknown,
  given: Config | Config[],
  webpackMajor: number,
): Pick<Failure, 'refused' | 'writtenRules'> {
  // A plugin validates its own options with the same kind of error.
  const isOfConfig = /^(webpack)?$/i.test(asString(asRecord(error).headerName) ?? '');
  const all = isOfConfig ? refusedSettingsIn(error) : [];
  const index = [all[0]?.path[0] ?? ''].find((it) => /^\d+$/.test(it));
  const bySchema = all.flatMap(({ path: [first = '', ...rest], ...setting }) =>
    index === undefined
      ? { ...setting, path: [first, ...rest] }
      : first === index
        ? { ...setting, path: rest }
        : [],
  );
  const config = [given].flat()[Number(index ?? 0)] ?? {};
  const writtenRules = copyOfRules(config);
  const old = webpackMajor >= 5 ? oldFormsIn(writtenRules, config.node) : [];
  const refused = [
    ...old,
    ...bySchema.filter(({ path }) => !old.some((it) => it.path.join() === path.join())),
  ];
  return refused.length > 0 ? { refused, writtenRules } : {};
}
