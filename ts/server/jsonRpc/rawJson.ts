// Cuts valid JSON into pieces of its own text. Parsing and printing it again would round large numbers.

/** The index just past the string whose opening quote is at `start`. */
export function endOfString(json: string, start: number): number {
  for (let quote = json.indexOf('"', start + 1); quote !== -1; quote = json.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (json[quote - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  throw new SyntaxError("A JSON string is not closed.");
}

/** The text of each item of an array, or of each name and value of an object in turn. */
export function rawChildren(json: string): string[] {
  const children: string[] = [];
  let depth = 0;
  let start = 0;
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (character === '"') {
      index = endOfString(json, index) - 1;
    } else if (character === "[" || character === "{") {
      if (++depth === 1) start = index + 1;
    } else {
      const closes = character === "]" || character === "}";
      if (depth === 1 && (closes || character === "," || character === ":")) {
        const child = json.slice(start, index).trim();
        if (child) children.push(child);
        start = index + 1;
      }
      if (closes) depth--;
    }
  }
  return children;
}

/** The text of an object's member. Of several with that name the last counts, as in `JSON.parse`. */
export function rawMember(children: readonly string[], name: string): string | undefined {
  const quoted = `"${name}"`;
  for (let index = children.length - 2; index >= 0; index -= 2) {
    const key = children[index] as string;
    if (key === quoted || (key.includes("\\") && JSON.parse(key) === name)) return children[index + 1];
  }
  return undefined;
}
