// Next.js apps whose `next build` uses Turbopack.

export const nextConfig = (rules, rest = '') =>
  `module.exports = {\n  turbopack: {\n    rules: { ${rules} },\n  },\n${rest}};\n`;
export const toText = "{ loaders: ['./quote.js', './shout.js'], as: '*.js' }";

export const app = {
  'package.json':
    '{ "private": true, "scripts": { "build": "next build" }, "dependencies": { "next": "^16" } }\n',
  'next.config.js': nextConfig(`'*.txt': ${toText}`),
  'quote.js': "module.exports = (text) => 'export default ' + JSON.stringify(text);\n",
  'shout.js': 'module.exports = (text) => text.toUpperCase();\n',
  'pages/index.js':
    "import note from '../lib/note.txt';\nimport styles from '../lib/card.module.scss';\nexport default function Home() {\n  return <p className={styles.card}>{note}</p>;\n}\n",
  'lib/note.txt': 'two words',
  'lib/card.module.scss': '$gap: 4px;\n.card { padding: $gap * 2; }\n',
};

/** The same app with both routers, and the loaders that real apps use. */
export const shop = {
  ...app,
  'next.config.js': nextConfig(
    `'*.txt': ${toText}, '*.svg': { loaders: ['@svgr/webpack'], as: '*.js' }`,
    "  pageExtensions: ['js', 'mdx'],\n  experimental: { agentUpgrade: false },\n",
  ).replace(/= (\{[^]*\});/, "= require('@next/mdx')()($1);"),
  'postcss.config.js': "module.exports = { plugins: { '@tailwindcss/postcss': {} } };\n",
  'mdx-components.js': 'export const useMDXComponents = (components) => components ?? {};\n',
  'app/layout.js':
    "import '../lib/site.css';\nexport default ({ children }) => <html><body>{children}</body></html>;\n",
  'app/about/page.mdx':
    'import Dot from \'../../lib/dot.svg\';\n\n# About <Dot className="p-4" />\n',
  'lib/site.css': '@import "tailwindcss";\n',
  'lib/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"><circle r="1"/></svg>\n',
};

const trouble = { open: 'lib/note.txt' };

export default [
  {
    ...trouble,
    name: 'a glob that can match nothing',
    cause: "A glob with a folder must start with './' or '**/'.",
    names: '\\./lib|\\*\\*/lib',
    fix: true,
    files: { ...app, 'next.config.js': nextConfig(`'lib/*.txt': ${toText}`) },
  },
  {
    ...trouble,
    name: 'the rule is in webpack() alone',
    cause: 'Turbopack never calls webpack().',
    names: 'turbopack\\.rules',
    fix: true,
    files: {
      ...app,
      'next.config.js': nextConfig(
        '',
        "  webpack(config) {\n    config.module.rules.push({ test: /\\.txt$/, use: ['./quote.js', './shout.js'] });\n    return config;\n  },\n",
      ),
    },
  },
  {
    ...trouble,
    name: 'the rule has no as',
    cause: 'The result is still a .txt file.',
    names: 'has no "as"',
    fix: true,
    files: {
      ...app,
      'next.config.js': nextConfig("'*.txt': { loaders: ['./quote.js', './shout.js'] }"),
    },
  },
  {
    ...trouble,
    name: 'a loader needs what Turbopack lacks',
    cause: 'There is no this.emitFile.',
    names: 'emitFile.*Turbopack|Turbopack.*emitFile',
    files: {
      ...app,
      'shout.js':
        "module.exports = function (text) {\n  this.emitFile('note.txt', text);\n  return text.toUpperCase();\n};\n",
    },
  },
];
