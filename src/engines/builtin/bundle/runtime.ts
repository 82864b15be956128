interface RuntimeOptions {
  /** The name of the global in which a loaded chunk leaves its modules. */
  registry: string;
  /** Absent for `auto`: the folder that the entry was loaded from. */
  publicPath?: string;
  /** From the entry's file up to the output folder: `./` or `../`. */
  toOutput: string;
  /** File names by chunk id. */
  chunkFiles: Record<number, string>;
}

export function renderChunkFile(registry: string, id: number, modules: string): string {
  const holder = `globalThis[${JSON.stringify(registry)}]`;
  return `(${holder} = ${holder} || {})[${id}] = ${modules};\n`;
}

/** An entry's modules with the runtime that loads them. It runs in a browser and in Node alike. */
export function renderEntryFile(
  modules: string,
  entryIds: number[],
  options: RuntimeOptions,
): string {
  const { registry, publicPath, toOutput, chunkFiles } = options;
  const json = JSON.stringify;
  return `((modules) => {
  const cache = {};
  function __webpack_require__(id) {
    if (cache[id]) return cache[id].exports;
    if (!Object.hasOwnProperty.call(modules, id)) return __webpack_require__.missing(id);
    // Cached before it runs, so that a cycle finds its exports so far.
    const module = (cache[id] = { id, loaded: false, exports: {} });
    modules[id].call(module.exports, module, module.exports, __webpack_require__);
    module.loaded = true;
    return module.exports;
  }
  __webpack_require__.cache = cache;
  __webpack_require__.resolve = (id) => id;
  let entry;
  Object.defineProperty(__webpack_require__, 'main', { get: () => cache[entry] });
  __webpack_require__.missing = (request) => {
    throw Object.assign(new Error("Cannot find module '" + request + "'"), { code: 'MODULE_NOT_FOUND' });
  };

  // ES modules
  const defineGetter = (target, name, get) => Object.defineProperty(target, name, { enumerable: true, get });
  __webpack_require__.define = (exports, getters) => {
    Object.defineProperty(exports, '__esModule', { value: true });
    Object.defineProperty(exports, Symbol.toStringTag, { value: 'Module' });
    for (const [name, get] of getters) defineGetter(exports, name, get);
  };
  __webpack_require__.reexport = (exports, from, ambiguous) => {
    for (const name of Object.keys(typeof from === 'string' ? {} : Object(from))) {
      if (name === 'default' || ambiguous.includes(name)) continue;
      if (!Object.hasOwnProperty.call(exports, name)) defineGetter(exports, name, () => from[name]);
    }
  };
  __webpack_require__.namespace = (id, trustsFlag) => {
    const value = __webpack_require__(id);
    if (trustsFlag && value && value.__esModule) return value;
    if (value instanceof Promise) return value;
    const getters = new Map([['default', () => value]]);
    // Inherited members count, such as the methods of an instance.
    const ends = [null, Object.prototype, Function.prototype, Array.prototype];
    for (let it = value; Object(it) === it && !ends.includes(it); it = Object.getPrototypeOf(it)) {
      for (const name of Object.getOwnPropertyNames(it)) {
        if (name !== 'default' && name !== '__esModule') getters.set(name, () => value[name]);
      }
    }
    const namespace = Object.create(null);
    __webpack_require__.define(namespace, getters);
    return namespace;
  };

  // Chunks
  const inBrowser = typeof document !== 'undefined';
  const script = inBrowser && document.currentScript && document.currentScript.src;
  __webpack_require__.publicPath = ${publicPath === undefined ? `script ? new URL(${json(toOutput)}, script).href : ''` : json(publicPath)};
  __webpack_require__.baseUrl = inBrowser ? document.baseURI : 'file://' + (typeof __dirname === 'string' ? __dirname : '') + '/' + ${json(toOutput)};
  const chunkFiles = ${json(chunkFiles)};
  const fetchInBrowser = (file) => new Promise((resolve, reject) => {
    const element = document.createElement('script');
    element.src = __webpack_require__.publicPath + file;
    if (__webpack_require__.nonce) element.nonce = __webpack_require__.nonce;
    element.onload = resolve;
    element.onerror = () => reject(new Error('Loading the chunk ' + element.src + ' failed.'));
    document.head.appendChild(element);
  });
  const fetchInNode = async (file) => typeof require === 'function' ? require(${json(toOutput)} + file) : import(${json(toOutput)} + file);
  const loading = {};
  __webpack_require__.load = (chunk) => {
    if (chunk === null) return Promise.resolve();
    loading[chunk] = loading[chunk] || (inBrowser ? fetchInBrowser : fetchInNode)(chunkFiles[chunk]).then(
      () => void Object.assign(modules, globalThis[${json(registry)}][chunk]),
      (error) => {
        delete loading[chunk];
        throw error;
      },
    );
    return loading[chunk];
  };
  __webpack_require__.ensure = (chunk, callback, onError) => {
    const done = __webpack_require__.load(chunk).then(() => callback && callback(__webpack_require__));
    return typeof onError === 'function' ? done.catch(onError) : done;
  };

${entryIds.map((id) => `  __webpack_require__(entry = ${id});`).join('\n')}
})(${modules});
`;
}
