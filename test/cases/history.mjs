// The healthy project of slips.mjs is committed, and its set-up is then changed. Each edit is [file, from, to].
// `diff --json` must list exactly the files in `modules`, give a cause on the line that holds `cause`, and leave the folder as it was.
// With `assets`, it must list an asset that matches. With neither `modules` nor `assets`, it must exit 0.
// With `committed`, the edits are a second commit, and the command is `diff HEAD~1`.
// With `fix`, `check --fix` must cure the last edit, and keep the others.
const tidy = [
  'webpack.config.js',
  "  mode: 'development',\n",
  "  // Local builds only.\n  mode: 'development',\n  stats: 'minimal',\n",
];

export default [
  {
    name: 'a refactoring that changes nothing',
    edits: [
      tidy,
      [
        'webpack.config.js',
        "loader: 'ts-loader', options: { transpileOnly: true } }",
        "use: [{ loader: 'ts-loader', options: { transpileOnly: true } }] }",
      ],
    ],
  },
  {
    name: 'an edit of the sources alone',
    edits: [
      ['src/price.ts', 'n * 2', 'n * 3'],
      ['src/theme.scss', 'teal', 'navy'],
    ],
  },
  {
    name: 'the prefixes vanish',
    edits: [tidy, ['postcss.config.js', 'safari 12', 'chrome 120']],
    modules: ['src/card.module.css'],
    cause: 'chrome 120',
  },
  {
    name: 'a loader with no symptom is dropped',
    committed: true,
    edits: [tidy, ['webpack.config.js', "['raw-loader', './shout.js']", "['raw-loader']"]],
    modules: ['src/note.txt'],
    cause: "['raw-loader']",
  },
  {
    name: 'an asset gets another name',
    edits: [
      tidy,
      [
        'webpack.config.js',
        "/\\.(png|svg)$/, type: 'asset/resource' }",
        "/\\.(png|svg)$/, type: 'asset/resource', generator: { filename: '[name].[ext]' } }",
      ],
    ],
    assets: 'logo\\.\\.svg',
    cause: '[name].[ext]',
  },
  {
    name: 'a setting that no finding knows breaks the build',
    edits: [
      tidy,
      [
        'webpack.config.js',
        "styles('sass-loader')",
        "styles({ loader: 'sass-loader', options: { sassOptions: { syntax: 'indented' } } })",
      ],
    ],
    modules: ['src/theme.scss'],
    cause: 'indented',
    fix: true,
  },
];
