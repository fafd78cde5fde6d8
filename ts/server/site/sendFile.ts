import type { SiteFile } from "./SiteFiles.js";

/** The page runs its own files and talks to its own server. No other page may frame it. */
const contentSecurityPolicy = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "font-src 'self'",
  "connect-src 'self'",
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join("; ");

/** `isImmutable` is for a file whose name holds the hash of its contents. */
export function sendFile(request: Request, file: SiteFile, isImmutable: boolean): Response {
  const isGzipped = acceptsGzip(request.headers.get("accept-encoding") ?? "");
  return new Response(isGzipped ? file.gzipped : file.plain, {
    headers: {
      "content-type": file.type,
      ...(isGzipped && { "content-encoding": "gzip" }),
      vary: "accept-encoding",
      "cache-control": isImmutable ? "public, max-age=31536000, immutable" : "no-cache",
      "content-security-policy": contentSecurityPolicy,
      "referrer-policy": "same-origin",
      "x-content-type-options": "nosniff",
    },
  });
}

function acceptsGzip(header: string): boolean {
  return header.split(",").some((entry) => {
    const [coding, weight = "q=1"] = entry.toLowerCase().replaceAll(" ", "").split(";");
    return coding === "gzip" && Number(weight.slice(2)) > 0;
  });
}
