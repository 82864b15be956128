import { expectSameNameErrors, importingNames } from '../support/imported-names.mjs';
import { sampled } from '../support/sampled.mjs';
import { projectOn } from './matrix.mjs';

const STRICT = "parser: { javascript: { exportsPresence: 'error' } },";

sampled(2).each([
  ['webpack-4', 'webpack', 'strictExportPresence: true,'],
  ['rspack', 'rspack', ''],
  ['rspack1', 'rspack', STRICT],
  ['rspack1', 'rspack', ''],
])('%s fails an inspection on the names that fail its build (%s, %s)', (name, tool, fields) =>
  expectSameNameErrors(projectOn(name, importingNames(tool, fields))),
);
