// The process that runs the server where there is no Python. This thread only passes messages on.

import path from "node:path";
import { MessageChannel, Worker } from "node:worker_threads";

export interface Wiring {
  inbox: import("node:worker_threads").MessagePort;
  /** Counts the messages that were sent, so that the worker can sleep until the next. */
  bell: Int32Array;
}

// On the main thread, a module that calls itself 500 times would use up the stack.
const STACK_MB = 200;

const { port1: outbox, port2: inbox } = new MessageChannel();
const bell = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
const worker = new Worker(path.join(__dirname, "worker.js"), {
  workerData: { inbox, bell } satisfies Wiring,
  transferList: [inbox],
  resourceLimits: { stackSizeMb: STACK_MB },
});

function deliver(body: string): void {
  outbox.postMessage(body);
  Atomics.add(bell, 0, 1);
  Atomics.notify(bell, 0);
}

let unread = Buffer.alloc(0);
process.stdin.on("data", (data) => {
  unread = Buffer.concat([unread, data]);
  for (let head = unread.indexOf("\r\n\r\n"); head >= 0; head = unread.indexOf("\r\n\r\n")) {
    const length = unread.toString("latin1", 0, head).match(/content-length: *(\d+)/i)?.[1];
    const end = head + 4 + Number(length ?? 0);
    if (unread.length < end) {
      return;
    }
    deliver(unread.toString("utf8", head + 4, end) || " ");
    unread = unread.subarray(end);
  }
});
process.stdin.on("end", () => deliver(""));

worker.on("message", (message: string | number) => {
  if (typeof message === "number") {
    process.stdout.write("", () => process.exit(message));
  } else {
    process.stdout.write(`Content-Length: ${Buffer.byteLength(message)}\r\n\r\n${message}`);
  }
});
worker.on("error", (error) => {
  console.error(error);
  process.exit(1);
});
