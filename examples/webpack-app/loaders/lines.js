/** Turns a text file into a module that exports its lines. */
module.exports = function lines(text) {
  const items = text.split(/\r?\n/).filter(Boolean);
  return `export default ${JSON.stringify(items, null, 2)};\n`;
};
