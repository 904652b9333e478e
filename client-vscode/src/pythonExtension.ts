// Asks the Python extension, if it is installed, which interpreter the user selected.

import { extensions, workspace } from "vscode";

/** The part of its API that is used here. */
interface PythonApi {
  environments: {
    getActiveEnvironmentPath(): { path: string };
    resolveEnvironment(environment: {
      path: string;
    }): Promise<{ executable: { uri?: { fsPath: string } } } | undefined>;
  };
}

const PATIENCE_MS = 5000;

export async function selectedInterpreter(): Promise<string | undefined> {
  const extension = extensions.getExtension<PythonApi>("ms-python.python");
  if (extension === undefined) {
    return undefined;
  }
  if (!workspace.isTrusted) {
    throw new Error("it could pick an environment inside this untrusted workspace");
  }
  const ask = async () => {
    const { environments } = await extension.activate();
    const active = await environments.resolveEnvironment(environments.getActiveEnvironmentPath());
    return active?.executable.uri?.fsPath;
  };
  const giveUp = new Promise<never>((_, reject) => {
    setTimeout(() => reject(new Error("it did not answer in time")), PATIENCE_MS);
  });
  return Promise.race([ask(), giveUp]);
}
