import { createRequire } from 'node:module';
import { createJiti } from 'jiti';

/** Browserslist's names, and MDN's. MDN has no data on the other browsers, such as Opera Mini. */
const BROWSERS = {
  chrome: 'chrome',
  edge: 'edge',
  firefox: 'firefox',
  safari: 'safari',
  opera: 'opera',
  ie: 'ie',
  ios_saf: 'safari_ios',
  and_chr: 'chrome_android',
  and_ff: 'firefox_android',
  android: 'webview_android',
  samsung: 'samsunginternet_android',
  op_mob: 'opera_android',
};

/** Partial support counts, since the browser then parses the syntax. `≤37` may be any earlier version. */
function firstVersionIn(support) {
  const versions = [support]
    .flat()
    .filter((it) => !it.flags)
    .map(({ version_added: it }) => (it === true || /^≤/.test(it) ? 0 : parseFloat(it)))
    .filter((it) => !Number.isNaN(it));
  return versions.length > 0 ? Math.min(...versions) : null;
}

/** The content of `src/host/checks/syntax/support.json`. */
export async function supportTable() {
  const data = createRequire(import.meta.url)('@mdn/browser-compat-data');
  const { FEATURES } = await createJiti(import.meta.url).import(
    '../../src/host/checks/syntax/features.ts',
  );
  const names = Object.values(BROWSERS);
  const newestOf = (name) =>
    Math.max(
      ...Object.entries(data.browsers[name].releases)
        .filter(([, { status }]) => ['retired', 'current', 'esr'].includes(status))
        .map(([version]) => parseFloat(version)),
    );
  const rowOf = ({ mdn }) => {
    const entry = mdn.split('.').reduce((at, key) => at?.[key], data.javascript);
    if (!entry) throw new Error(`browser-compat-data has no javascript.${mdn}.`);
    return names.map((name) => firstVersionIn(entry.__compat.support[name]));
  };
  return {
    source: `@mdn/browser-compat-data ${data.__meta.version} (CC0-1.0)`,
    browsers: Object.keys(BROWSERS),
    newest: names.map(newestOf),
    since: Object.fromEntries(Object.entries(FEATURES).map(([id, it]) => [id, rowOf(it)])),
  };
}
