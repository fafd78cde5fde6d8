/** Puts each table between the document's `<!-- generated:name -->` and `<!-- /generated:name -->`. */
export function fillTables(document: string, tables: Record<string, string>): string {
  return Object.entries(tables).reduce((text, [name, table]) => {
    const [opening, closing] = [`<!-- generated:${name} -->`, `<!-- /generated:${name} -->`];
    const [start, end] = [text.indexOf(opening), text.indexOf(closing)];
    if (start < 0 || end < start) throw new Error(`The document needs ${opening} and then ${closing}.`);
    return `${text.slice(0, start)}${opening}\n${table}\n${text.slice(end)}`;
  }, document);
}
