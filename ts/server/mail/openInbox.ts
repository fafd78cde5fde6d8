import { readFile } from "node:fs/promises";
import { createSecureContext } from "node:tls";
import { SettingsError } from "../settings/SettingsReader.js";
import { listenSmtp, type SmtpListener } from "./listenSmtp.js";
import type { InboxSettings } from "./settings.js";

/** The SMTP listener for the server's own address, if the settings give it a port. */
export async function openInbox(
  settings: InboxSettings,
  receive: (raw: Buffer, envelopeFrom: string) => Promise<void>,
): Promise<SmtpListener | undefined> {
  const { address, host, port, maxBytes, maxConnections } = settings;
  if (port === undefined) return undefined;
  return listenSmtp({
    host,
    port,
    maxBytes,
    maxConnections,
    name: address.slice(address.indexOf("@") + 1),
    tls: await readCertificate(settings),
    accepts: (recipient) => recipient.toLowerCase() === address.toLowerCase(),
    take: (raw, { from }) => receive(raw, from),
  }).catch(({ code }: NodeJS.ErrnoException) => {
    throw new SettingsError(
      `Cannot listen for mail on ${host}, port ${port} (${code}). Check MORTISE_INBOX_HOST and MORTISE_INBOX_PORT.`,
    );
  });
}

async function readCertificate({ certFile, keyFile }: InboxSettings) {
  if (!certFile || !keyFile) return undefined;
  try {
    const tls = { cert: await readFile(certFile), key: await readFile(keyFile) };
    createSecureContext(tls);
    return tls;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new SettingsError(
      `MORTISE_INBOX_TLS_CERT and MORTISE_INBOX_TLS_KEY must name the PEM files of a certificate and its key (${code}).`,
    );
  }
}
