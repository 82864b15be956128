import { FAILS_IN_THREAD } from '../../model/failure';
import { listed } from '../../model/format';
import type { Detector } from './detector';
import { listedLoader, removeLoader, withListed } from './repairs';

export const threadUnsafe: Detector = {
  code: 'thread-unsafe',
  detect({ error, loaders }, root) {
    const loaderIndex = loaders.findIndex(({ name }) => name === 'thread-loader');
    const [threads, ...inThread] = loaders.slice(loaderIndex);
    if (!threads || !error?.message.startsWith(FAILS_IN_THREAD)) return [];
    const names = inThread.map(({ name }) => name);
    const [who, fix] =
      names.length > 1
        ? [`One of ${listed(names)}`, 'List that loader before thread-loader.']
        : [listed(names), 'Remove thread-loader from this rule.'];
    // The trials tell which loader it is, and leave as many as they can in the thread.
    const moves = inThread.slice(0, -1).map((loader) => {
      const to = listedLoader(root, loader);
      return (
        to !== undefined &&
        to.rule === threads.rule &&
        withListed(root, threads, `List thread-loader after ${loader.name}`, (it) => [
          { type: 'move-loader', loader: it, to },
        ])
      );
    });
    return [
      {
        loaderIndex,
        problem: `${who} cannot run behind thread-loader, whose threads have no compilation, no plugins and only a part of the loader API.`,
        fix,
        repairs: [...moves, removeLoader(root, threads)],
        evidence: [
          'The same chain succeeds in-process',
          `In the thread: ${error.message.slice(FAILS_IN_THREAD.length).split('\n')[0] ?? ''}`,
        ],
      },
    ];
  },
};
