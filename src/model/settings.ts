import { baseName } from './format';

interface SettingsTool {
  name: string;
  files: RegExp;
  /** Its key in a `package.json`. */
  manifestKey?: string;
  /** The loader's option that names a file, and those options with which it needs none. */
  namedBy?: { loader: string; path: string[]; unless: RegExp };
}

/** Compilers that look for a settings file by themselves. */
export const SETTINGS_TOOLS: SettingsTool[] = [
  {
    name: 'Babel',
    files: /^(\.babelrc(\.\w+)?|babel\.config\.\w+)$/,
    manifestKey: 'babel',
    namedBy: {
      loader: 'babel-loader',
      path: ['configFile'],
      unless: /presets|configFile|extends|babelrc/,
    },
  },
  {
    name: 'PostCSS',
    files: /^(\.?postcssrc(\.\w+)?|postcss\.config\.\w+)$/,
    manifestKey: 'postcss',
    namedBy: {
      loader: 'postcss-loader',
      path: ['postcssOptions', 'config'],
      unless: /plugins|config|\[Function/,
    },
  },
  {
    name: 'TypeScript',
    files: /^[jt]sconfig(\..+)?\.json$/,
    namedBy: { loader: 'ts-loader', path: ['configFile'], unless: /configFile/ },
  },
  { name: 'Browserslist', files: /^(\.browserslistrc|browserslist)$/, manifestKey: 'browserslist' },
];

export function settingsToolOf(file: string): SettingsTool | undefined {
  const name = baseName(file);
  return SETTINGS_TOOLS.find(({ files }) => files.test(name));
}

/** By the names that tools give them. */
export function isSettingsFile(file: string): boolean {
  return (
    settingsToolOf(file) !== undefined ||
    /^(\.[\w-]+rc(\.\w+)?|[\w-]+\.config\.\w+)$/.test(baseName(file))
  );
}
