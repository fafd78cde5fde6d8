import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import PostalMime, { type Email } from "postal-mime";
import { SMTPServer, type SMTPServerOptions } from "smtp-server";
import { onTestFinished } from "vitest";
import type { Connection } from "../../../ts/server/index.js";

/** An operator's mail relay on loopback. It refuses recipients with `refuseWith`, and ends with the test. */
export async function startRelay(options: SMTPServerOptions = {}) {
  const received: (Email & { recipients: string[] })[] = [];
  const state: { refuseWith?: number } = {};
  const server = new SMTPServer({
    authOptional: true,
    logger: false,
    disableReverseLookup: true,
    closeTimeout: 100,
    onRcptTo({ address }, _, done) {
      done(
        state.refuseWith ? Object.assign(new Error(`Not for ${address}`), { responseCode: state.refuseWith }) : null,
      );
    },
    async onData(stream, { envelope }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      received.push({ ...(await PostalMime.parse(await buffer(stream))), recipients });
      done();
    },
    ...options,
  });
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise<void>((resolve) => server.close(resolve)));
  const host = `127.0.0.1:${(server.server.address() as AddressInfo).port}`;
  const variables = { MORTISE_SMTP_URL: `smtp://${host}`, MORTISE_MAIL_FROM: "Wallet <mail@wallet.example>" };
  return { host, received, state, variables };
}

/** Lets time pass for the outbox, which goes by the database's clock. */
export function passTime(connection: Connection, interval: string) {
  const columns = ["created_at", "started_at", "due_at"].map((name) => `${name} = ${name} - $1::interval`);
  return connection.executeSql(`update outbox set ${columns.join(", ")}`, [interval]);
}
