import { once } from "node:events";
import type { AddressInfo, Socket } from "node:net";
import { SMTPServer } from "smtp-server";

export interface SmtpListenerOptions {
  host: string;
  port: number;
  /** The host name in the greeting. */
  name: string;
  maxBytes: number;
  maxConnections: number;
  /** STARTTLS is offered only with these: the library's own key is public. */
  tls?: { cert: Buffer; key: Buffer };
  accepts(recipient: string): boolean;
  /** The sender hears 250 once this resolves, and is told to try again if it rejects. */
  take(raw: Buffer, envelope: { from: string; to: string[] }): Promise<void>;
}

export interface SmtpListener {
  port: number;
  close(): Promise<void>;
}

const idleMs = 60_000;
/** However busy it keeps itself, no connection holds its place for longer. */
const lifetimeMs = 300_000;
const closeTimeoutMs = 1000;

const refusal = (responseCode: number, message: string) => Object.assign(new Error(message), { responseCode });

/** Takes mail and passes none on. Rejects with Node's own error if the address cannot be had. */
export async function listenSmtp(options: SmtpListenerOptions): Promise<SmtpListener> {
  const { maxBytes, maxConnections, tls } = options;
  const smtp = new SMTPServer({
    ...tls,
    name: options.name,
    size: maxBytes,
    maxClients: maxConnections,
    socketTimeout: idleMs,
    closeTimeout: closeTimeoutMs,
    disabledCommands: tls ? ["AUTH"] : ["AUTH", "STARTTLS"],
    disableReverseLookup: true,
    logger: false,
    onRcptTo: ({ address }, _, done) => done(options.accepts(address) ? null : refusal(550, "No such mailbox here")),
    onData(stream, { envelope: { mailFrom, rcptTo } }, done) {
      const chunks: Buffer[] = [];
      stream.on("data", (chunk: Buffer) => stream.sizeExceeded || chunks.push(chunk));
      stream.on("end", () => {
        if (stream.sizeExceeded) return done(refusal(552, `The message is larger than ${maxBytes} bytes`));
        const envelope = { from: mailFrom ? mailFrom.address : "", to: rcptTo.map(({ address }) => address) };
        options.take(Buffer.concat(chunks), envelope).then(
          () => done(),
          () => done(refusal(451, "The message was not stored. Try again later")),
        );
      });
    },
  });
  // A client that hangs up is reported here, and is no fault of ours.
  smtp.on("error", () => {});
  smtp.server.on("connection", (socket: Socket) => {
    const timer = setTimeout(() => socket.destroy(), lifetimeMs).unref();
    socket.on("close", () => clearTimeout(timer));
  });
  await once(smtp.listen(options.port, options.host), "listening");
  return {
    port: (smtp.server.address() as AddressInfo).port,
    close: () => new Promise((resolve) => smtp.close(resolve)),
  };
}
