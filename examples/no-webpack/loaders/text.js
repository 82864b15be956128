/** The last loader to run must give JavaScript. */
module.exports = (text) => `export default ${JSON.stringify(text)};\n`;
