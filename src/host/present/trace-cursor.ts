import { traceAt } from '../../model/pipeline';
import type { Trace } from '../../model/trace';
import type { Comparison } from './comparison';
import { defaultStage, stagesOf, type Stage } from './stages';

/** Where the user is in a result. It holds names, not positions, so that it outlives a re-run. */
export interface Place {
  /** The resource of each nested request on the way to the one in focus. */
  focus: string[];
  stage?: string;
  /** The stage to compare with, if not the selected one's input. */
  base?: string;
  /** Whether steps are opened into their plugins. Absent where nothing can run. */
  inside?: boolean;
}

export interface Node {
  trace: Trace;
  /** From the outermost request down to this one. */
  ancestry: Trace[];
}

const nameOf = (trace: Trace) => trace.resource || trace.rawRequest;

/** A stage of the other run, under an id that none of ours has. */
export function asTheirs(stage: Stage): Stage {
  return { ...stage, id: `theirs/${stage.id}` };
}

/** One result, seen from one place. */
export class TraceCursor {
  /** What a pitch hands on is shown within its parent's pipeline, but can be walked into too. */
  readonly nodes: Node[];
  readonly node: Node;
  readonly stages: Stage[];
  readonly stage: Stage | undefined;
  readonly base: Stage | undefined;
  readonly comparison: Comparison | undefined;
  /** The other run's stage beside the selected one. */
  readonly counterpart: Stage | undefined;

  constructor(
    readonly root: Trace,
    readonly place: Place,
    /** It is about the outermost request. */
    comparison?: Comparison,
  ) {
    const list = (trace: Trace, above: Trace[]): Node[] => {
      const ancestry = [...above, trace];
      return [{ trace, ancestry }, ...trace.children.flatMap((child) => list(child, ancestry))];
    };
    this.nodes = list(root, []);
    const onTheWay = ({ ancestry }: Node) =>
      ancestry.slice(1).every((it, depth) => nameOf(it) === place.focus[depth]);
    this.node = this.nodes.findLast(onTheWay) ?? { trace: root, ancestry: [root] };
    this.stages = stagesOf(this.node.trace);
    this.comparison = this.node.trace === root ? comparison : undefined;
    const { pairs = [], first } = this.comparison ?? {};
    const theirsAlone = pairs.flatMap(({ ours, theirs }) =>
      theirs && !ours ? asTheirs(theirs) : [],
    );
    const wanted = place.stage ?? (first?.ours ?? (first?.theirs && asTheirs(first.theirs)))?.id;
    const stage =
      [...this.stages, ...theirsAlone].find(({ id }) => id === wanted) ?? defaultStage(this.stages);
    const { ours, theirs } = pairs.find((it) => it.ours?.id === stage?.id) ?? {};
    this.counterpart = theirs && {
      ...asTheirs(theirs),
      name: `${theirs.name} of ${comparison?.label ?? ''}`,
    };
    const chosen = this.stages.find(({ id, content }) => id === place.base && content);
    this.base = chosen ?? this.counterpart ?? stage?.input;
    // Beside the other run, both have their paths shortened alike.
    this.stage =
      stage && this.counterpart && !chosen ? { ...stage, content: ours?.content } : stage;
  }

  get trace(): Trace {
    return this.node.trace;
  }

  placeOf({ ancestry }: Node): Place {
    return { focus: ancestry.slice(1).map(nameOf), inside: this.place.inside };
  }

  /** The outermost pipeline that lists this step, with the step selected. */
  placeOfStep(tracePath: number[], stepIndex: number | undefined): Place | undefined {
    const trace = traceAt(this.root, tracePath);
    const ancestry = [...(this.nodes.find((it) => it.trace === trace)?.ancestry ?? [])];
    const lists = (outer: Trace | undefined) =>
      outer && stagesOf(outer).some(({ call }) => call?.trace === trace);
    while (lists(ancestry.at(-2))) ancestry.pop();
    const shown = ancestry.at(-1);
    if (!shown) return undefined;
    const stage = stagesOf(shown).find(
      ({ call }) => call?.trace === trace && call?.stepIndex === stepIndex,
    );
    return { ...this.placeOf({ trace: shown, ancestry }), stage: stage?.id };
  }
}
