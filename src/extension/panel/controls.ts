import type * as vscode from 'vscode';
import type { Target } from '../../host/present/stored';
import type { Place, TraceCursor } from '../../host/present/trace-cursor';
import type { WhatIf } from '../../host/present/what-if';
import type { RunOptions } from '../../host/workers/orders';
import type { InspectJob } from '../../model/job';
import type { Discovery } from '../../model/project';
import type { Trace } from '../../model/trace';
import type { Builder } from '../builder';
import type { FixHistory } from '../fixes/fix-history';
import type { Projects } from '../projects';
import type { LiveRun } from './live-run';
import type { PanelFindings } from './panel-findings';
import type { PanelView } from './panel-view';
import type { StageDocuments } from './stage-documents';
import type { Triggers } from './triggers';

export interface PanelServices {
  context: vscode.ExtensionContext;
  projects: Projects;
  builder: Builder;
  documents: StageDocuments;
  fixes: FixHistory;
}

/** What the user's actions may see and change of the panel. */
export interface PanelControls {
  readonly findings: PanelFindings;
  readonly services: PanelServices;
  readonly target?: Target;
  readonly view: PanelView;
  readonly cursor: TraceCursor | undefined;
  readonly whatIf: WhatIf;
  readonly live: LiveRun;
  readonly triggers: Triggers;
  /** The debugger opens files as it steps, and the panel must not follow it. */
  isDebugging: boolean;
  show(target: Target): void;
  /** Runs the chain again, and searches again for the file's uses. */
  runAgain(): void;
  /** Shows another use of the same file, by its number. */
  showUse(number: number): void;
  /** The user has just chosen a build or a mode, and wants to see that one. */
  showChosenBuild(): void;
  moveTo(place: Place): void;
  togglePin(): void;
  render(): void;
  /** The job for the request on show, with the text that is in the editors now. */
  createJob(target: Target): Promise<InspectJob>;
  /** The builds in which to look for the target. */
  discover(target: Target): Discovery;
  compareWith(other: OtherRun | undefined): void;
}

/** What the run on show is compared with. `run` is called again with each new run. */
export interface OtherRun {
  label: string;
  run(job: InspectJob, options: RunOptions): Promise<Trace>;
}
