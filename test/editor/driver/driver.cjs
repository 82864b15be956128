// The extension host's end of remote.mjs: it runs each function that a test sends.
const net = require('node:net');
const readline = require('node:readline');
const vscode = require('vscode');

exports.activate = () => {
  const socket = net.connect(process.env.TEST_DRIVER_SOCKET);
  const reply = (message) => socket.write(`${JSON.stringify(message)}\n`);
  readline.createInterface(socket).on('line', async (line) => {
    const { id, source, args } = JSON.parse(line);
    try {
      const action = new Function('require', `return ${source}`)(require);
      reply({ id, value: await action(vscode, ...args) });
    } catch (error) {
      reply({ id, error: String(error?.stack ?? error) });
    }
  });
};
