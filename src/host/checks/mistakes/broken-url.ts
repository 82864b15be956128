import { textOf, type Content } from '../../../model/content';
import { groupBy } from '../../../model/lists';
import { knownLoader } from '../../../model/loaders';
import type { Check, FindingDrafts } from '../check';
import { setOption } from '../edits/changes';

/** The URLs that a browser resolves relative to the style sheet's own address. */
const RELATIVE_URL = /url\(\s*['"]?(?![\w+-]+:|[/#'"])([^'"?#)\s]+)/g;
const OUTPUT = 'file:///output/';

/**
 * The output file that a URL leads to. Undefined if it leaves the output folder, which may be right
 * for an entry with a slash in its name.
 */
function targetOf(url: string, sheet: string): string | undefined {
  const { href } = new URL(url, OUTPUT + sheet);
  return href.startsWith(OUTPUT) ? href.slice(OUTPUT.length) : undefined;
}

/** In a whole build, one CSS file holds many modules, and is read only once. */
const urlsBySheet = new WeakMap<Content, Map<string, string[]>>();

/**
 * A style sheet's relative URLs, by the asset that they name. A URL with a further prefix matches
 * no asset, which is right: it is for a page that serves the output from a subfolder.
 */
function urlsIn(sheet: Content): Map<string, string[]> {
  const all = () => [...textOf(sheet).matchAll(RELATIVE_URL)].map(([, url = '']) => url);
  const urls =
    urlsBySheet.get(sheet) ?? new Map(groupBy(all(), (it) => it.replace(/^(\.\.?\/)+/, '')));
  urlsBySheet.set(sheet, urls);
  return urls;
}

export const brokenUrl: Check = {
  code: 'broken-url',
  stage: 'shipping',
  symptomOf: ['js-in-asset'],
  detect({ shipped = [], loaders }, root) {
    const assets = shipped
      .filter(({ from }) => from !== undefined)
      .map(({ file }) => file.replace(/[?#].*/, ''));
    const loaderIndex = loaders.findIndex(({ name }) => knownLoader(name).toMakeUrlsRelative);
    const loader = loaders[loaderIndex];
    const { toMakeUrlsRelative: option } = knownLoader(loader?.name);

    return shipped.flatMap(({ file: sheet, from, content }): FindingDrafts => {
      if (from !== undefined) return [];
      for (const meant of assets) {
        const url = urlsIn(content)
          .get(meant)
          ?.find((it) => ![undefined, targetOf(meant, '')].includes(targetOf(it, sheet)));
        if (url === undefined) continue;
        const target = targetOf(url, sheet) ?? '';
        const toOutput = '../'.repeat(sheet.split('/').length - 1);
        return {
          loaderIndex: loader && loaderIndex,
          problem: `${sheet} has url(${url}), which a browser reads as ${target}. The file ships as ${meant}.`,
          fix: "Let the publicPath for extracted CSS be 'auto', or start it with a slash.",
          suggestions:
            option &&
            [option.value, toOutput].map((it) => setOption(root, loader, option.path, it)),
          evidence: [
            "A URL in a style sheet is relative to that style sheet's folder",
            `No ${target} ships`,
          ],
        };
      }
      return [];
    });
  },
};
