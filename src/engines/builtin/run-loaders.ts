import { createRequire } from 'node:module';
import { isFunction, isThenable } from '../../model/guards';
import { importModule } from '../../source/launcher';
import { isContent } from '../recorder/capture';
import type { ContextLoader, LoaderContext } from './loader-context';

/** What one loader hands to the next: the content, then a source map and metadata if it has them. */
type LoaderResult = unknown[];

/**
 * Runs a chain of loaders. For `a!b!./file` the calls are `a.pitch`, `b.pitch`, the read, `b`, `a`.
 * The position is kept in `context.loaderIndex`, because loaders read it, and a few change it.
 */
export async function runLoaders(
  context: LoaderContext,
  read: (file: string) => Promise<Buffer | string>,
): Promise<LoaderResult> {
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
async function pitchFromLeft(context: LoaderContext): Promise<LoaderResult | undefined> {
  for (; ; context.loaderIndex++) {
    const loader = context.loaders[context.loaderIndex];
    if (!loader) return undefined;
    if (loader.pitchExecuted) continue;
    await importLoader(loader, context);
    const { pitch } = loader;
    loader.pitchExecuted = true;
    if (!isFunction(pitch)) continue;
    loader.data = {};
    const { remainingRequest, previousRequest } = context;
    const result = await callLoader(pitch, context, [
      remainingRequest,
      previousRequest,
      loader.data,
    ]);
    if (result.some((value) => value !== undefined)) return result;
  }
}

async function transformFromRight(
  context: LoaderContext,
  result: LoaderResult,
): Promise<LoaderResult> {
  for (; ; context.loaderIndex--) {
    const loader = context.loaders[context.loaderIndex];
    if (!loader) return result;
    if (loader.normalExecuted) continue;
    const { normal } = loader;
    loader.normalExecuted = true;
    if (!isFunction(normal)) continue;
    const [content, ...rest] = result;
    result = await callLoader(normal, context, [inputFor(loader, content), ...rest]);
  }
}

/** A loader is a module: its main export transforms, and it may also export `pitch` and `raw`. */
async function importLoader(loader: ContextLoader, context: LoaderContext): Promise<void> {
  try {
    const exported: unknown =
      loader.type === 'module'
        ? await importModule(loader.path)
        : createRequire(loader.path)(loader.path);
    const { default: main, pitch, raw } = Object(exported) as Record<string, unknown>;
    Object.assign(loader, { normal: isFunction(exported) ? exported : main, pitch, raw });
    if (!isFunction(loader.normal) && !isFunction(pitch)) {
      throw new Error(`${loader.path} is not a loader: it exports neither a function nor a pitch.`);
    }
  } catch (error) {
    // webpack's runner does this too, and the build's clock learns of the failure from it.
    context.cacheable(false);
    throw error;
  }
}

/** A raw loader gets a Buffer, and any other a string. The BOM is dropped unless a Buffer stays one. */
function inputFor({ raw }: ContextLoader, content: unknown): unknown {
  if (!isContent(content) || (raw && Buffer.isBuffer(content))) return content;
  const text = content.toString().replace(/^\ufeff/, '');
  return raw ? Buffer.from(text) : text;
}

/** A loader answers once: by returning, through a promise, or through `this.callback`. */
function callLoader(
  loaderFunction: (...args: unknown[]) => unknown,
  context: LoaderContext,
  args: unknown[],
): Promise<LoaderResult> {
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

/** Reads `callback(content)`, which this engine allows, as webpack's `callback(null, content)`. */
export function withErrorSlot(given: unknown[]): unknown[] {
  return isContent(given[0]) ? [null, ...given] : given;
}
