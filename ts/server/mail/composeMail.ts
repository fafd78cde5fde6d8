import { html } from "hono/html";

/** A paragraph, a value that stands alone such as a code, or a link. */
export type MailPart = string | { code: string } | { link: string; label: string };

/** Both forms of a message. Whatever the parts hold is shown as text, and only `link` becomes a link. */
export function composeMail(parts: readonly MailPart[]): { text: string; html: string } {
  const style = "font:16px/1.5 system-ui,sans-serif;max-width:36em;overflow-wrap:anywhere";
  return {
    text: `${parts.map(toText).join("\n\n")}\n`,
    html: `<!doctype html><html lang="en"><body style="${style}">\n${parts.map(toHtml).join("\n")}\n</body></html>`,
  };
}

function toText(part: MailPart): string {
  if (typeof part === "string") return part;
  return "code" in part ? part.code : `${part.label}:\n${part.link}`;
}

function toHtml(part: MailPart): string {
  if (typeof part === "string") return `${html`<p>${part}</p>`}`.replace(/\r?\n/g, "<br>");
  if ("code" in part) return `${html`<p><code>${part.code}</code></p>`}`;
  if (!/^(https?:\/\/|mailto:)\S+$/i.test(part.link)) throw new Error("A link in mail must be http, https or mailto.");
  return `${html`<p><a href="${part.link}">${part.label}</a></p>`}`;
}
