import type { StageSelection } from '../../model/panel';
import { traceAt } from '../../model/pipeline';
import type { Trace } from '../../model/trace';
import type { Comparison } from './comparison';
import { defaultStage, stagesOf, type Stage } from './stages';

/**
 * What the user has selected in a result. It holds names, and not indexes, so that it still applies
 * after a re-run.
 */
export interface Place {
  /** The resource of each nested request on the way to the one in focus. */
  focus: string[];
  stage?: string;
  /** Used instead of `stage` if only the loader's name is known. */
  loader?: string;
  /** The stage to compare with, if not the selected one's input. */
  base?: string;
  /**
   * Whether steps are split into their plugins. Absent if nothing can be run, as for a saved trace.
   */
  inside?: boolean;
  selection?: StageSelection;
}

/** A request in the tree of nested requests. */
export interface RequestNode {
  trace: Trace;
  /** From the outermost request down to this one. */
  ancestry: Trace[];
}

const nameOf = (trace: Trace) => trace.resource || trace.rawRequest;

/** A stage of the compared run, under an id that no stage of this run has. */
export function asTheirs(stage: Stage): Stage {
  return { ...stage, id: `theirs/${stage.id}` };
}

/** Works out what a `Place` selects in a trace: the request, the stage, and the stage to diff it with. */
export class TraceCursor {
  /** Every request of the tree, even one whose steps are also shown among its parent's. */
  readonly nodes: RequestNode[];
  readonly node: RequestNode;
  readonly stages: Stage[];
  readonly stage: Stage | undefined;
  readonly base: Stage | undefined;
  readonly comparison: Comparison | undefined;
  /** The compared run's stage that is paired with the selected one. */
  readonly counterpart: Stage | undefined;

  constructor(
    readonly root: Trace,
    readonly place: Place,
    /** Applies only while the outermost request is in focus. */
    comparison?: Comparison,
  ) {
    const listNodes = (trace: Trace, above: Trace[]): RequestNode[] => {
      const ancestry = [...above, trace];
      return [
        { trace, ancestry },
        ...trace.children.flatMap((child) => listNodes(child, ancestry)),
      ];
    };
    this.nodes = listNodes(root, []);
    const leadsToFocus = ({ ancestry }: RequestNode) =>
      ancestry.slice(1).every((it, depth) => nameOf(it) === place.focus[depth]);
    this.node = this.nodes.findLast(leadsToFocus) ?? { trace: root, ancestry: [root] };
    this.stages = stagesOf(this.node.trace);
    this.comparison = this.node.trace === root ? comparison : undefined;
    const { pairs = [], first } = this.comparison ?? {};
    const onlyTheirs = pairs.flatMap(({ ours, theirs }) =>
      theirs && !ours ? asTheirs(theirs) : [],
    );
    const ofLoader = this.stages.find(({ name, content }) => name === place.loader && content);
    const wantedId =
      place.stage ?? ofLoader?.id ?? (first?.ours ?? (first?.theirs && asTheirs(first.theirs)))?.id;
    const stage =
      [...this.stages, ...onlyTheirs].find(({ id }) => id === wantedId) ??
      defaultStage(this.stages);
    const { ours, theirs } = pairs.find((it) => it.ours?.id === stage?.id) ?? {};
    this.counterpart = theirs && {
      ...asTheirs(theirs),
      name: `${theirs.name} of ${comparison?.label ?? ''}`,
    };
    const chosen = this.stages.find(({ id, content }) => id === place.base && content);
    this.base = chosen ?? this.counterpart ?? stage?.input;
    // The other run's content is redacted, so the diff takes this run's redacted content too.
    this.stage =
      stage && this.counterpart && !chosen ? { ...stage, content: ours?.content } : stage;
  }

  get trace(): Trace {
    return this.node.trace;
  }

  placeOf({ ancestry }: RequestNode): Place {
    return { focus: ancestry.slice(1).map(nameOf), inside: this.place.inside };
  }

  /** The place that selects a step, in the outermost request whose stages include it. */
  placeOfStep(tracePath: number[], stepIndex: number | undefined): Place | undefined {
    const trace = traceAt(this.root, tracePath);
    const ancestry = [...(this.nodes.find((it) => it.trace === trace)?.ancestry ?? [])];
    const showsStep = (outer: Trace | undefined) =>
      outer && stagesOf(outer).some(({ call }) => call?.trace === trace);
    while (showsStep(ancestry.at(-2))) ancestry.pop();
    const shown = ancestry.at(-1);
    if (!shown) return undefined;
    const stage = stagesOf(shown).find(
      ({ call }) => call?.trace === trace && call?.stepIndex === stepIndex,
    );
    return { ...this.placeOf({ trace: shown, ancestry }), stage: stage?.id };
  }
}
