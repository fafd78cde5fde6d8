import { parse } from "dotenv";
import { SettingsError, type Variables } from "./SettingsReader.js";

/** The variables of a `.env` file in UTF-8 or UTF-16. */
export function parseEnvFile(fileName: string, bytes: Uint8Array): Variables {
  const text = new TextDecoder(detectEncoding(bytes)).decode(bytes);
  if (text.includes("\0")) throw new SettingsError(`${fileName} is not text in one encoding. Save it as UTF-8.`);
  assertEveryLineCounts(fileName, text);

  const variables = parse(text);
  for (const [name, value] of Object.entries(variables)) {
    if (value.includes("\uFFFD")) throw new SettingsError(`${name} in ${fileName} is not UTF-8. Save it as UTF-8.`);
  }
  return variables;
}

/** Without a byte-order mark, UTF-16 shows in the zero half of the first character, which is ASCII. */
export function detectEncoding([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}

/** dotenv skips what it cannot read, which would leave a mistyped setting at its default. */
function assertEveryLineCounts(fileName: string, text: string): void {
  let open: { quote: string; place: string } | undefined;
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const place = `Line ${index + 1} of ${fileName}`;
    if (open) {
      const unescaped = line.replaceAll(`\\${open.quote}`, "");
      const end = unescaped.indexOf(open.quote);
      if (end === -1) continue;
      // With more after it, this is another value's quote, and dotenv would keep the first as part of the text.
      if (!/^\s*(#|$)/.test(unescaped.slice(end + 1))) break;
      open = undefined;
    } else if (!/^\s*(#|$)/.test(line)) {
      const value = /^\s*(?:export\s+)?[\w.-]+\s*=\s*(.*)/.exec(line)?.[1];
      if (value === undefined) throw new SettingsError(`${place} is neither NAME=value nor a # comment.`);
      const quote = /^["'`]/.exec(value)?.[0];
      if (quote && !value.includes(quote, 1)) open = { quote, place };
    }
  }
  if (open) throw new SettingsError(`${open.place} opens a quote that is never closed.`);
}
