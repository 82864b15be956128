// Rspack and Rsbuild read a browserslist in native code, so their projects may lack the package.
export { default } from 'browserslist';
