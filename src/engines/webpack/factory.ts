import { asRecord, asString } from '../../model/guards';
import { splitResource } from '../../model/request';
import type { ChosenLoader, Resolution } from '../core/attribution';
import type { Subject } from '../rules/rule';
import { boundUses } from '../rules/use';
import { FIRST, type CreateData, type Effect, type Factory, type Module } from '../core/api';

/** What webpack did to turn one request into a module. */
export interface Creation extends Resolution {
  factory: Factory;
  data: CreateData;
  module?: Module;
  error?: Error;
}

/** Puts command-line loaders before the config's. No rule is added, so no ident shifts. */
export function watchRuleSet(
  { ruleSet }: Factory,
  moduleBind: string[],
  onRulesTried: (subject: Subject, bound: Effect[], own: Effect[]) => void,
): void {
  if (!ruleSet) return;
  const exec = ruleSet.exec.bind(ruleSet);
  ruleSet.exec = (subject) => {
    const bound = boundUses(moduleBind, subject.resource ?? '').map((value) => ({
      type: 'use',
      value,
    }));
    const own = exec(subject);
    onRulesTried(subject, bound, own);
    return bound.length > 0 ? [...bound, ...own] : own;
  };
}

/** Reports each module that the factory makes. webpack goes on once `onCreation` has settled. */
export function watchFactory(
  factory: Factory,
  moduleBind: string[],
  onCreation: (creation: Creation) => Promise<void>,
): void {
  const ruleResults: NonNullable<Creation['ruleResult']>[] = [];
  watchRuleSet(factory, moduleBind, (subject, bound, own) => {
    ruleResults.push({ subject, chosen: [...loadersIn(bound, true), ...loadersIn(own, false)] });
  });

  const resolutions = new WeakMap<object, Creation['resolved']>();
  factory.hooks.afterResolve.tap(FIRST, (data) => {
    const { loaders = [], rawRequest = '' } = data.createData ?? data;
    resolutions.set(data.dependencies, { request: rawRequest, loaders: [...loaders] });
  });

  const create = factory.create.bind(factory);
  factory.create = (data, done) => {
    const earlier = ruleResults.length;
    create(data, (error, result) => {
      const module = moduleIn(result);
      // Requests resolve side by side, so the rules' result is found by its subject.
      const ruleResult = ruleResults
        .slice(earlier)
        .find(({ subject }) => isAbout(subject, data, module));
      const resolved = resolutions.get(data.dependencies);
      onCreation({ factory, data, module, error: error ?? undefined, ruleResult, resolved }).then(
        () => done(error, result),
        done,
      );
    });
  };
}

export function moduleIn(result: Module | { module?: Module } | undefined): Module | undefined {
  return result && 'identifier' in result ? result : result?.module;
}

function isAbout(subject: Subject, data: CreateData, module: Module | undefined): boolean {
  if ((subject.issuer ?? '') !== (data.contextInfo.issuer ?? '')) return false;
  if (module?.resource === undefined) return true;
  const { path, query } = splitResource(
    asString(asRecord(module).matchResource) ?? module.resource,
  );
  const isFile = subject.scheme === undefined;
  return (
    !isFile ||
    (subject.resource === path && (subject.resourceQuery ?? '') === query) ||
    subject.resource === module.resource
  );
}

function loadersIn(effects: Effect[], fromCommandLine: boolean): ChosenLoader[] {
  return effects
    .filter(({ type }) => /^use($|-)/.test(type))
    .map(({ type, value, enforce }) => ({
      name: splitResource(String(asRecord(value).loader)).path,
      enforce: enforce ?? ({ 'use-pre': 'pre', 'use-post': 'post' } as const)[type],
      fromCommandLine,
    }));
}
