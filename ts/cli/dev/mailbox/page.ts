import { createHash } from "node:crypto";
import { html, raw } from "hono/html";
import { type Message, type Messages, ownerOf } from "./Messages.js";
import { canSend } from "./sendAsGuardian.js";
import { style } from "./style.js";
import { domain } from "./testDomain.js";

export const contentSecurityPolicy = [
  "default-src 'none'",
  `style-src 'sha256-${createHash("sha256").update(style).digest("base64")}'`,
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join("; ");

export interface View {
  address?: string;
  wasSent?: boolean;
  error?: string;
}

export const pathOf = (address?: string) => (address ? `/mailbox?address=${encodeURIComponent(address)}` : "/mailbox");

/** The page has no script, and `html` escapes every value. */
export function renderPage(messages: Messages, { address, wasSent, error }: View) {
  const owners = [...new Set(messages.list().map(ownerOf))].sort();
  const shown = messages.list(address);
  const toTab = (owner?: string) =>
    html`<li><a href="${pathOf(owner)}" ${owner === address?.toLowerCase() && raw('aria-current="page"')}>${owner ?? "All mail"}</a></li>`;
  const refresh = html`<a href="${pathOf(address)}">Check for new mail</a>`;

  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${address ?? "All mail"} · Mortise mailbox</title>
<style>${raw(style)}</style>
</head>
<body>
<header>
<h1>Development mailbox</h1>
<p class="soft">Everything that the server mails lands here, and nothing leaves this machine. ${refresh}</p>
</header>
<nav aria-label="Mailboxes"><ul>${[undefined, ...owners].map(toTab)}</ul></nav>
<main>
${error && html`<p class="notice" role="alert">${error}</p>`}
${wasSent && html`<p class="notice" role="status">Sent. The server answers in a few seconds. ${refresh}</p>`}
${shown.length === 0 && html`<p>No mail yet. Invite a guardian such as ann@${domain}, and the invitation appears here.</p>`}
${shown.map(renderMessage)}
</main>
</body>
</html>`;
}

function renderMessage({ id, time, folder, from, to, subject, text, links }: Message) {
  return html`<article aria-labelledby="subject-${id}">
<h2 id="subject-${id}">${subject || "No subject"}</h2>
<p class="soft">${folder === "sent" ? "Sent by" : "From"} ${from} to ${to} ·
<time datetime="${time}">${time.slice(0, 19).replace("T", " ")} UTC</time></p>
<p class="text">${text.trim()}</p>
${links.map((link) => renderLink(link, to))}
</article>`;
}

function renderLink({ url, label }: Message["links"][number], reader: string) {
  if (/^https?:/i.test(url)) return html`<p><a href="${url}" rel="noreferrer">${label}</a></p>`;
  if (!canSend(reader)) return html`<p class="soft">Only a guardian at ${domain} can answer from this page.</p>`;
  return html`<form method="post" action="/mailbox/send">
<input type="hidden" name="from" value="${reader}">
<input type="hidden" name="mailto" value="${url}">
<button>${label}</button>
<p class="soft">Signs the message and sends it as ${reader}.</p>
</form>`;
}
