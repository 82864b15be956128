import { baseName } from './format';

interface SettingsTool {
  name: string;
  files: RegExp;
  /** Its key in a `package.json`. */
  manifestKey?: string;
}

/** Compilers that look for a settings file by themselves. */
export const SETTINGS_TOOLS: SettingsTool[] = [
  { name: 'Babel', files: /^(\.babelrc(\.\w+)?|babel\.config\.\w+)$/, manifestKey: 'babel' },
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

/** Also those of other tools, which are commonly named `.toolrc` or `tool.config.js`. */
export function isSettingsFile(file: string): boolean {
  return (
    settingsToolOf(file) !== undefined ||
    /^(\.[\w-]+rc(\.\w+)?|[\w-]+\.config\.\w+)$/.test(baseName(file))
  );
}
