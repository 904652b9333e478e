// Starts, stops and talks to the language server.

import { EventEmitter, type ExtensionContext, type LogOutputChannel } from "vscode";
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LanguageClient,
  RevealOutputChannelOn,
  type StaticFeature,
} from "vscode-languageclient/node";
import { SERVED_DOCUMENTS } from "./languages";
import { chooseRuntime } from "./runtime";
import { SECTION, serverSettings } from "./settings";

/** Tells the server that this client shows its pages, and runs its commands from a hover. */
const OWN_CLIENT: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { scadlens: true };
  },
  initialize() {},
  getState: () => ({ kind: "static" }),
  clear() {},
};

export class Server {
  /** Whether it runs on the Python that is bundled. */
  isBundled = false;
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
    const [runtime, settings] = await Promise.all([
      chooseRuntime(this.context, this.log),
      serverSettings(this.context.workspaceState),
    ]);
    if (runtime === undefined) {
      return;
    }
    this.settings = settings;
    this.isBundled = runtime.isBundled;
    this.client = new LanguageClient(SECTION, "scadlens", runtime.options, {
      documentSelector: SERVED_DOCUMENTS,
      initializationOptions: () => this.settings,
      markdown: { isTrusted: { enabledCommands: ["scadlens.showValue"] } },
      outputChannel: this.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
    });
    this.client.registerFeature(OWN_CLIENT);
    this.client.onDidChangeState(() => this.changed.fire());
    await this.client.start();
  }

  private async stopClient(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose();
  }
}
