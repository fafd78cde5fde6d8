/** Characters that show as nothing, or that reorder the text around them. */
const invisible = /[\p{Cf}\p{Default_Ignorable_Code_Point}]/gu;
const controls = /[\p{Cc}\p{Zl}\p{Zp}]/gu;

/** One line of text that reads as it is spelt. For all that comes from the chain, a link or the clipboard. */
export function plainText(text: string): string {
  return text.replace(invisible, "").replace(controls, " ").trim();
}
