// Starts, stops and talks to the language server.

import { EventEmitter, type ExtensionContext, ExtensionMode, type LogOutputChannel } from "vscode";
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LanguageClient,
  RevealOutputChannelOn,
} from "vscode-languageclient/node";
import { chooseInterpreter } from "./chooseInterpreter";
import { ISOLATED } from "./interpreter";
import { SERVED_DOCUMENTS } from "./languages";
import { SECTION, serverSettings } from "./settings";

export class Server {
  private client: LanguageClient | undefined;
  /** The latest, for when the client library restarts a server that has crashed. */
  private settings: object = {};
  private lastTransition: Promise<void> = Promise.resolve();
  private readonly changed = new EventEmitter<void>();

  /** Fires when the server starts, stops, or has been given new settings. */
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly context: ExtensionContext,
    private readonly log: LogOutputChannel,
  ) {}

  restart(): Promise<void> {
    void this.stop();
    return this.inTurn(() => this.startClient());
  }

  stop(): Promise<void> {
    return this.inTurn(() => this.stopClient());
  }

  sendSettings(): Promise<void> {
    return this.inTurn(async () => {
      if (this.client?.isRunning()) {
        const settings = await serverSettings(this.context.workspaceState);
        this.settings = settings;
        await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings });
      }
    });
  }

  async execute<Result>(command: string, argument: object): Promise<Result> {
    await this.lastTransition;
    if (!this.client?.isRunning()) {
      throw new Error("The scadlens server is not running. Its log says why.");
    }
    return this.client.sendRequest(ExecuteCommandRequest.type, { command, arguments: [argument] });
  }

  /** Two restarts that overlapped would leave two servers running. */
  private inTurn(transition: () => Promise<void>): Promise<void> {
    this.lastTransition = this.lastTransition
      .then(transition)
      .catch((error) => this.log.error(error))
      .then(() => this.changed.fire());
    return this.lastTransition;
  }

  private async startClient(): Promise<void> {
    // Version managers pick a Python by the current folder, so it must not be the workspace.
    const cwd = this.context.extensionPath;
    const [python, settings] = await Promise.all([
      chooseInterpreter(cwd, this.log),
      serverSettings(this.context.workspaceState),
    ]);
    if (python === undefined) {
      return;
    }
    this.settings = settings;
    const inCheckout = this.context.extensionMode === ExtensionMode.Development;
    const launcher = this.context.asAbsolutePath(
      inCheckout ? "python/launch_checkout.py" : "python/launch.py",
    );
    this.client = new LanguageClient(
      SECTION,
      "scadlens",
      { command: python, args: [...ISOLATED, launcher, "serve", "--stdio"], options: { cwd } },
      {
        documentSelector: SERVED_DOCUMENTS,
        initializationOptions: () => this.settings,
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
      },
    );
    this.client.onDidChangeState(() => this.changed.fire());
    await this.client.start();
  }

  private async stopClient(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose();
  }
}
