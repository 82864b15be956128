import type { SettingsLookups } from './evidence';
import { baseName, plural, withoutRoot } from './format';

interface SettingsTool {
  name: string;
  files: RegExp;
  /** Its key in a `package.json`. */
  manifestKey?: string;
  /** Its main keys, where its errors do not list them. */
  keys?: string[];
}

/** Compilers that look for a settings file by themselves. */
export const SETTINGS_TOOLS: SettingsTool[] = [
  {
    name: 'Babel',
    files: /^(\.babelrc(\.\w+)?|babel\.config\.\w+)$/,
    manifestKey: 'babel',
    keys: 'presets plugins env targets overrides assumptions ignore only sourceType comments'.split(
      ' ',
    ),
  },
  {
    name: 'PostCSS',
    files: /^(\.?postcssrc(\.\w+)?|postcss\.config\.\w+)$/,
    manifestKey: 'postcss',
  },
  { name: 'TypeScript', files: /^[jt]sconfig(\..+)?\.json$/ },
  { name: 'Browserslist', files: /^(\.browserslistrc|browserslist)$/, manifestKey: 'browserslist' },
];

export function settingsToolOf(file: string): SettingsTool | undefined {
  const name = baseName(file);
  return SETTINGS_TOOLS.find(({ files }) => files.test(name));
}

/**
 * Also true for the settings files of other tools, which are commonly named `.toolrc` or
 * `tool.config.js`.
 */
export function isSettingsFile(file: string): boolean {
  return (
    settingsToolOf(file) !== undefined ||
    /^(\.[\w-]+rc(\.\w+)?|[\w-]+\.config\.\w+)$/.test(baseName(file))
  );
}

/** One line for each tool whose settings file the loader looked for and did not find. */
export function describeMissingSettings(
  settings: SettingsLookups | undefined,
  root: string | undefined,
): string[] {
  const { found = [], missing = [] } = settings ?? {};
  const toolOf = (file: string) =>
    settingsToolOf(file)?.name ?? baseName(file).replace(/(?<=.)\..*/, '');
  // Compilers also probe for misspellings, which are of no interest beside the real names.
  const worthNaming = missing.some(settingsToolOf) ? missing.filter(settingsToolOf) : missing;
  return [...new Set(worthNaming.map(toolOf))]
    .filter((tool) => !found.some((it) => toolOf(it) === tool))
    .map((tool) => {
      const toolFiles = missing.filter((it) => toolOf(it) === tool);
      const names = [...new Set(toolFiles.map(baseName))];
      const folders = [
        ...new Set(
          toolFiles.map((it) => it.slice(0, -baseName(it).length).replace(/\.config.$/, '')),
        ),
      ];
      const deepestFolder =
        withoutRoot(folders.toSorted((a, b) => b.length - a.length)[0] ?? '', root) || './';
      const more = names.length > 2 ? ` and ${plural(names.length - 2, 'other name')}` : '';
      return `${names.slice(0, 2).join(', ')}${more} in ${deepestFolder}${folders.length > 1 ? ' and above' : ''}`;
    });
}
