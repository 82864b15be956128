import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isFunction, isThenable } from '../../model/guards';
import { isContent } from '../recorder/capture';
import type { Loader, LoaderContext } from './loader-context';

/** What one loader hands to the next: the content, then a source map and metadata if it has them. */
type Result = unknown[];

/**
 * Step two. For `a!b!./file` the calls are `a.pitch`, `b.pitch`, the read, `b`, `a`. The place in
 * the chain is kept on the context, because loaders read it, and a few move it.
 */
export async function runLoaders(
  context: LoaderContext,
  read: (file: string) => Promise<Buffer | string>,
): Promise<Result> {
  let result = await pitchFromLeft(context);
  // The loader whose pitch answered is skipped, and so is all that stands to its right.
  context.loaderIndex--;
  if (!result && context.resourcePath) {
    context.addDependency(context.resourcePath);
    result = [await read(context.resourcePath)];
  }
  // A request such as `./make.js!` names no file.
  return transformFromRight(context, result ?? [null]);
}

/** Ends at the first pitch that answers, or past the last loader. */
async function pitchFromLeft(context: LoaderContext): Promise<Result | undefined> {
  for (let loader; (loader = context.loaders[context.loaderIndex]); context.loaderIndex++) {
    if (loader.pitchExecuted) continue;
    await load(loader, context);
    const { pitch } = loader;
    loader.pitchExecuted = true;
    if (!isFunction(pitch)) continue;
    loader.data = {};
    const { remainingRequest, previousRequest } = context;
    const result = await call(pitch, context, [remainingRequest, previousRequest, loader.data]);
    if (result.some((value) => value !== undefined)) return result;
  }
  return undefined;
}

async function transformFromRight(context: LoaderContext, result: Result): Promise<Result> {
  for (let loader; (loader = context.loaders[context.loaderIndex]); context.loaderIndex--) {
    if (loader.normalExecuted) continue;
    const { normal } = loader;
    loader.normalExecuted = true;
    if (!isFunction(normal)) continue;
    const [content, ...rest] = result;
    result = await call(normal, context, [inputFor(loader, content), ...rest]);
  }
  return result;
}

/** A loader is a module: its main export transforms, and it may also export `pitch` and `raw`. */
async function load(loader: Loader, context: LoaderContext): Promise<void> {
  try {
    const exported: unknown =
      loader.type === 'module'
        ? await import(pathToFileURL(loader.path).href)
        : createRequire(loader.path)(loader.path);
    const { default: main, pitch, raw } = Object(exported) as Record<string, unknown>;
    Object.assign(loader, { normal: isFunction(exported) ? exported : main, pitch, raw });
    if (!isFunction(loader.normal) && !isFunction(pitch)) {
      throw new Error(`${loader.path} is not a loader: it exports neither a function nor a pitch.`);
    }
  } catch (error) {
    context.cacheable(false);
    throw error;
  }
}

/** A raw loader gets bytes, and any other gets text. Only the file's own bytes keep their BOM. */
function inputFor({ raw }: Loader, content: unknown): unknown {
  if (!isContent(content) || (raw && Buffer.isBuffer(content))) return content;
  const text = content.toString().replace(/^\ufeff/, '');
  return raw ? Buffer.from(text) : text;
}

/** A loader answers once: by returning, through a promise, or through `this.callback`. */
function call(
  loaderFunction: (...args: unknown[]) => unknown,
  context: LoaderContext,
  args: unknown[],
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const state = { answered: false, willCallBack: false };
    const callback = (...given: unknown[]) => {
      if (state.answered) throw new Error('The callback was already called.');
      state.answered = true;
      const [error, ...result] = withErrorSlot(given);
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it is the loader's own
      if (error) reject(error);
      else resolve(result);
    };
    context.callback = callback;
    context.async = () => {
      if (state.answered) throw new Error('The callback was already called.');
      state.willCallBack = true;
      return callback;
    };

    // What the loader throws here rejects the promise, unless it has answered.
    const returned = loaderFunction.apply(context, args);
    if (state.answered || state.willCallBack) return;
    state.answered = true;
    if (isThenable(returned)) returned.then((content) => resolve([content]), reject);
    else resolve([returned]);
  });
}

/** webpack's callback is `(error, content)`. The classic dialect may give the content first. */
export function withErrorSlot(given: unknown[]): unknown[] {
  return isContent(given[0]) ? [null, ...given] : given;
}
