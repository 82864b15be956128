import { listed } from '../../../model/format';
import { hasRole } from '../../../model/loaders';
import type { Check } from '../check';
import { toLoaders } from '../edits/makers';

export const threadUnsafe: Check = {
  code: 'thread-unsafe',
  stage: 'loader-setup',
  edits: [toLoaders],
  detect({ error, loaders }) {
    const loaderIndex = loaders.findIndex((it) => hasRole(it, 'runs-rest-in-thread'));
    const [threads, ...inThread] = loaders.slice(loaderIndex);
    if (loaderIndex < 0 || !threads || error?.code !== 'fails-in-thread') return [];
    const names = inThread.map(({ name }) => name);
    const [who, fix] =
      names.length > 1
        ? [`One of ${listed(names)}`, `List that loader before ${threads.name}.`]
        : [listed(names), `Remove ${threads.name} from this rule.`];
    return {
      loaderIndex,
      problem: `${who} cannot run behind ${threads.name}, whose threads have no compilation, no plugins and only a part of the loader API.`,
      fix,
      evidence: [
        'The same chain succeeds in-process',
        `In the thread: ${error.cause?.split('\n')[0] ?? ''}`,
      ],
    };
  },
};
