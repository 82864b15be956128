import { handedOnBy, traceAt } from '../../model/pipeline';
import type { Trace } from '../../model/trace';
import { defaultStage, stagesOf, type Stage } from './stages';

/** Where the user is in a result. It holds names, not positions, so that it outlives a re-run. */
export interface Place {
  /** The resource of each nested request on the way to the one in focus. */
  focus: string[];
  stage?: string;
  /** The stage to compare with, if not the selected one's input. */
  base?: string;
}

export interface Node {
  trace: Trace;
  /** From the outermost request down to this one. */
  ancestry: Trace[];
}

const nameOf = (trace: Trace) => trace.resource || trace.rawRequest;

/** One result, seen from one place. */
export class TraceCursor {
  /** What a pitch hands on is shown within its parent's pipeline, but can be walked into too. */
  readonly nodes: Node[];
  readonly node: Node;
  readonly stages: Stage[];
  readonly stage: Stage | undefined;
  readonly base: Stage | undefined;

  constructor(
    readonly root: Trace,
    place: Place,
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
    this.stage = this.stages.find(({ id }) => id === place.stage) ?? defaultStage(this.stages);
    this.base =
      this.stages.find(({ id, content }) => id === place.base && content) ?? this.stage?.input;
  }

  get trace(): Trace {
    return this.node.trace;
  }

  placeOf({ ancestry }: Node): Place {
    return { focus: ancestry.slice(1).map(nameOf) };
  }

  /** The outermost pipeline that lists this step, with the step selected. */
  placeOfStep(tracePath: number[], stepIndex: number | undefined): Place | undefined {
    const trace = traceAt(this.root, tracePath);
    const ancestry = [...(this.nodes.find((it) => it.trace === trace)?.ancestry ?? [])];
    while (ancestry.length > 1 && handedOnBy(ancestry.at(-2) ?? this.root) === ancestry.at(-1)) {
      ancestry.pop();
    }
    const shown = ancestry.at(-1);
    if (!shown) return undefined;
    const stage = stagesOf(shown).find(
      ({ call }) => call?.trace === trace && call?.stepIndex === stepIndex,
    );
    return { ...this.placeOf({ trace: shown, ancestry }), stage: stage?.id };
  }
}
