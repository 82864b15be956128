import { listed } from '../../model/format';
import { hasRole } from '../../model/loaders';
import type { Detector } from './detector';
import { editLoaderEntry, listedLoader, removeLoader } from '../repairs/changes';

export const threadUnsafe: Detector = {
  code: 'thread-unsafe',
  stage: 'loader-setup',
  detect({ error, loaders }, root) {
    const loaderIndex = loaders.findIndex((it) => hasRole(it, 'runs-rest-in-thread'));
    const [threads, ...inThread] = loaders.slice(loaderIndex);
    if (loaderIndex < 0 || !threads || error?.code !== 'fails-in-thread') return [];
    const names = inThread.map(({ name }) => name);
    const [who, fix] =
      names.length > 1
        ? [`One of ${listed(names)}`, `List that loader before ${threads.name}.`]
        : [listed(names), `Remove ${threads.name} from this rule.`];
    // The trials tell which loader it is, and leave as many as they can in the thread.
    const moves = inThread.slice(0, -1).map((loader) => {
      const to = listedLoader(root, loader);
      return (
        to !== undefined &&
        to.rule === threads.rule &&
        editLoaderEntry(root, threads, `List ${threads.name} after ${loader.name}`, (it) => [
          { type: 'move-loader', loader: it, to },
        ])
      );
    });
    return {
      loaderIndex,
      problem: `${who} cannot run behind ${threads.name}, whose threads have no compilation, no plugins and only a part of the loader API.`,
      fix,
      repairs: [...moves, removeLoader(root, threads)],
      evidence: [
        'The same chain succeeds in-process',
        `In the thread: ${error.cause?.split('\n')[0] ?? ''}`,
      ],
    };
  },
};
