import { existsSync, readFileSync } from "node:fs";
import type { Hex } from "viem";

type Entry = {
  file: string;
  domain: string;
  selector: string;
  subject: string;
  key: { modulus: Hex; dnsTxt: string };
  signedHeader: Hex;
  signature: Hex;
};

const folder = new URL("../../../shared/data/email/", import.meta.url);
const manifest = new URL("manifest.json", folder);

export const noRealMail = "../shared/data/email is absent";

/** Messages that Gmail and iCloud signed. Empty where the data is absent. */
export const realMail = (
  existsSync(manifest) ? (JSON.parse(readFileSync(manifest, "utf8")).emails as Entry[]) : []
).map((entry) => ({ ...entry, eml: readFileSync(new URL(entry.file, folder)) }));
