import { once } from 'node:events';
import net from 'node:net';
import readline from 'node:readline';

/** Calls into the extension host, whose driver extension connects here as each window starts. */
export class Remote {
  #server = net.createServer();
  #socket;
  #calls = new Map();
  #nextId = 0;

  constructor(socketPath) {
    this.#server.listen(socketPath);
  }

  /** Resolves once the next window has started its extensions. Calls then go to that window. */
  async nextWindow() {
    [this.#socket] = await once(this.#server, 'connection');
    readline
      .createInterface(this.#socket)
      // A window that closes resets its connection.
      .on('error', () => {})
      .on('line', (line) => {
        const { id, value, error } = JSON.parse(line);
        const { resolve, reject } = this.#calls.get(id);
        this.#calls.delete(id);
        if (error === undefined) resolve(value);
        else reject(new Error(error));
      });
  }

  /** `action` is sent as text. It gets `vscode` and the arguments, and sees no other variables. */
  call(action, ...args) {
    const id = this.#nextId++;
    this.#socket.write(`${JSON.stringify({ id, source: String(action), args })}\n`);
    return new Promise((resolve, reject) => this.#calls.set(id, { resolve, reject }));
  }

  close() {
    this.#server.close();
  }
}
