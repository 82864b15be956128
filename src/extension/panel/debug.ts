import * as vscode from 'vscode';
import { inspect } from '../../host/inspect/inspect';
import type { PipelineStep } from '../../model/pipeline';
import type { PanelControls } from './controls';

/** Runs the request again in a worker of its own, paused at the start of this very call. */
export async function debugLoader(
  panel: PanelControls,
  { trace, step, loader }: PipelineStep,
): Promise<void> {
  const { target } = panel;
  if (!target || panel.isDebugging) return;
  panel.isDebugging = true;
  const { projects } = panel.services;
  const name = `Loader Chain: ${loader.name}`;
  const controller = new AbortController();
  const onEnd = vscode.debug.onDidTerminateDebugSession(
    (session) => session.name.endsWith(name) && controller.abort(),
  );

  const attach = async (websocketAddress: string) => {
    await vscode.commands.executeCommand('workbench.view.debug');
    // The debugger opens the loader in the active column, which must not be the panel's.
    await vscode.commands.executeCommand('workbench.action.focusFirstEditorGroup');
    const started = await vscode.debug.startDebugging(
      vscode.workspace.getWorkspaceFolder(vscode.Uri.file(target.folder)),
      {
        type: 'node',
        request: 'attach',
        name,
        websocketAddress,
        skipFiles: ['<node_internals>/**', panel.services.context.asAbsolutePath('dist/**')],
        outFiles: [],
        autoAttachChildProcesses: false,
        internalConsoleOptions: 'neverOpen',
      },
      { suppressSaveBeforeStart: true },
    );
    if (!started) throw new Error("VS Code's JavaScript debugger did not start. Is it enabled?");
  };

  try {
    const debug = {
      rawRequest: trace.rawRequest,
      loaderIndex: step.loaderIndex,
      phase: step.phase,
    };
    const job = { ...(await panel.createJob(target)), bundle: false, debug };
    const dispatcher = projects.dispatcher.withUnsaved(job.overlays);
    await new Promise((resolve, reject) => {
      const onDebugger = (url: string) => void attach(url).catch(reject);
      void inspect(dispatcher, panel.discover(target), 'inspect', job, {
        use: panel.cursor?.root.uses?.[0]?.number,
        signal: controller.signal,
        onDebugger,
      }).then(resolve);
    });
  } finally {
    controller.abort();
    onEnd.dispose();
    panel.isDebugging = false;
  }
}
