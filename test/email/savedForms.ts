const bytes = (text: string) => Buffer.from(text, "latin1");
const utf16 = (eml: Buffer, mark: string) => Buffer.from(mark + eml.toString("utf8"), "utf16le");

function withLineEnds(eml: Buffer, ...ends: string[]): Buffer {
  let line = 0;
  return bytes(eml.toString("latin1").replace(/\r?\n/g, () => ends[line++ % ends.length] ?? ""));
}

/** One message as mail programs, editors and shells save it. */
export function savedForms(eml: Buffer): Record<string, Uint8Array | ArrayBuffer | string> {
  return {
    CRLF: withLineEnds(eml, "\r\n"),
    LF: withLineEnds(eml, "\n"),
    CR: withLineEnds(eml, "\r"),
    "mixed line ends": withLineEnds(eml, "\n", "\r", "\r\n"),
    "doubled CR": withLineEnds(eml, "\r\r\n"),
    "a string": eml.toString("utf8"),
    "a string with a byte-order mark": `\ufeff${eml.toString("utf8")}`,
    "an ArrayBuffer": new Uint8Array(eml).buffer,
    "UTF-8 with a byte-order mark": Buffer.concat([bytes("\xef\xbb\xbf"), eml]),
    "UTF-16LE": utf16(eml, "\ufeff"),
    "UTF-16BE": utf16(eml, "\ufeff").swap16(),
    "UTF-16LE without a mark": utf16(eml, ""),
    mbox: bytes(`From - Mon Aug 12 15:21:20 2024\n${eml.toString("latin1").replace(/^From /gm, ">From ")}\n`),
    "blank lines around it": Buffer.concat([bytes("\n \r\n"), eml, bytes("\r\n\r\n")]),
  };
}
