import type { Message } from "./Messages.js";

const entities: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };

const unescapeHtml = (text: string) => text.replace(/&(amp|lt|gt|quot|#39);/g, (_, name) => entities[name] ?? "");

export async function readMessage(raw: Buffer): Promise<Pick<Message, "from" | "subject" | "text" | "links">> {
  const { default: PostalMime } = await import("postal-mime");
  const { from, subject = "", text = "", html = "" } = await PostalMime.parse(raw);
  // Only the links that `composeMail` made. A URL in a user's own words stays text.
  const anchors = html.matchAll(/<a href="((?:mailto:|https?:\/\/)[^"]+)">([^<]*)<\/a>/gi);
  const links = [...anchors].map(([, url = "", label = ""]) => ({
    url: unescapeHtml(url),
    label: unescapeHtml(label),
  }));
  return { from: from?.address ?? "", subject, text, links };
}
