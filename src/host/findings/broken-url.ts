import { posix } from 'node:path';
import { textOf } from '../../model/content';
import { knownLoader } from '../../model/loaders';
import { setOption } from '../fixes/repairs';
import type { Detector, Drafts } from './detector';

/** Those that a browser resolves from the sheet's own address. */
const RELATIVE_URL = /url\(\s*['"]?(?![\w+-]+:|[/#'"])([^'"?#)\s]+)/g;

export const brokenUrl: Detector = {
  code: 'broken-url',
  stage: 'shipping',
  symptomOf: ['js-in-asset'],
  detect({ shipped = [], loaders }, root) {
    const assets = shipped.flatMap(({ file, from }) =>
      from === undefined ? [] : file.replace(/[?#].*/, ''),
    );
    return shipped.flatMap(({ file: sheet, from, content }): Drafts => {
      const folder = posix.dirname(sheet);
      for (const [, url = ''] of from === undefined ? textOf(content).matchAll(RELATIVE_URL) : []) {
        const target = posix.join(folder, url);
        // A URL with more before the asset's name is for a page that serves the output from a subfolder.
        const meant = assets.find((it) => it === url.replace(/^(\.\.?\/)+/, ''));
        // One that leaves the output's folder may be right for an entry with a slash in its name.
        if (meant === undefined || assets.includes(target) || target.startsWith('../')) continue;
        const loaderIndex = loaders.findIndex(({ name }) => knownLoader(name).toMakeUrlsRelative);
        const loader = loaders[loaderIndex];
        const { toMakeUrlsRelative: option } = knownLoader(loader?.name);
        const values = option ? [option.value, `${posix.relative(folder, '.') || '.'}/`] : [];
        return {
          loaderIndex: loader && loaderIndex,
          problem: `${sheet} has url(${url}), which a browser reads as ${target}. The file ships as ${meant}.`,
          fix: "Let the publicPath for extracted CSS be 'auto', or start it with a slash.",
          repairs: values.map((it) => setOption(root, loader, option?.path ?? [], it)),
          evidence: [
            `A URL in a sheet starts from the sheet's folder, ${folder}`,
            `No ${target} ships`,
          ],
        };
      }
      return [];
    });
  },
};
