import { textOf } from '../../../model/content';
import { knownLoader } from '../../../model/loaders';
import { setOption } from '../edits/changes';
import type { Detector, Drafts } from '../check';

/** Those that a browser resolves from the sheet's own address. */
const RELATIVE_URL = /url\(\s*['"]?(?![\w+-]+:|[/#'"])([^'"?#)\s]+)/g;
const OUTPUT = 'file:///output/';

/** Nothing for a URL that leaves the output's folder, which may be right for an entry with a slash in its name. */
function targetOf(url: string, sheet: string): string | undefined {
  const { href } = new URL(url, OUTPUT + sheet);
  return href.startsWith(OUTPUT) ? href.slice(OUTPUT.length) : undefined;
}

export const brokenUrl: Detector = {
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

    return shipped.flatMap(({ file: sheet, from, content }): Drafts => {
      for (const [, url = ''] of from === undefined ? textOf(content).matchAll(RELATIVE_URL) : []) {
        const target = targetOf(url, sheet);
        // A URL with more before the asset's name is for a page that serves the output from a subfolder.
        const meant = assets.find((it) => it === url.replace(/^(\.\.?\/)+/, ''));
        if (meant === undefined || target === undefined || target === targetOf(meant, '')) continue;
        const toOutput = '../'.repeat(sheet.split('/').length - 1);
        return {
          loaderIndex: loader && loaderIndex,
          problem: `${sheet} has url(${url}), which a browser reads as ${target}. The file ships as ${meant}.`,
          fix: "Let the publicPath for extracted CSS be 'auto', or start it with a slash.",
          repairs:
            option &&
            [option.value, toOutput].map((it) => setOption(root, loader, option.path, it)),
          evidence: ["A URL in a sheet starts from the sheet's folder", `No ${target} ships`],
        };
      }
      return [];
    });
  },
};
