import { createRequire } from 'node:module';
import path from 'node:path';
import type { createJiti } from 'jiti';
import { asRecord, isRecord } from '../../model/guards';
import { importModule } from '../../source/launcher';

const NEEDS_TRANSPILING = /\.([cm]?ts|tsx|babel\.js)$/;
const NEEDS_IMPORT = ['ERR_REQUIRE_ESM', 'ERR_REQUIRE_ASYNC_MODULE'];

/** What a config file exports, whichever module system and language it is written in. */
export async function importFile(file: string): Promise<{ exported: unknown }> {
  const module = await evaluate(file);
  return { exported: defaultOf(defaultOf(module.exports)) };
}

// The exports are boxed so that a config which is a promise is not awaited here.
async function evaluate(file: string): Promise<{ exports: unknown }> {
  if (NEEDS_TRANSPILING.test(file)) {
    // The transpiler is most of our size, so it is a bundle of its own.
    const transpiler = createRequire(__filename)(path.join(__dirname, 'transpiler.js')) as {
      createJiti: typeof createJiti;
    };
    const jiti = transpiler.createJiti(file, {
      fsCache: false,
      interopDefault: true,
      sourceMaps: false,
    });
    return { exports: await jiti.import(file, { default: true }) };
  }
  if (!file.endsWith('.mjs')) {
    try {
      return { exports: createRequire(file)(file) };
    } catch (error) {
      if (!NEEDS_IMPORT.includes(String(asRecord(error).code))) throw error;
    }
  }
  return { exports: await importModule(file) };
}

function defaultOf(module: unknown): unknown {
  return isRecord(module) && 'default' in module ? module.default : module;
}
