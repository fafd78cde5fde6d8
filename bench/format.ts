export function formatNumber(value: number): string {
  return value.toLocaleString("en-US");
}

export function formatChange(value: number): string {
  return value.toLocaleString("en-US", { signDisplay: "exceptZero" });
}

/** A Markdown table of labelled figures, padded so that it also reads well in a terminal. */
export function formatTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  const rule = widths.map((width, column) => (column === 0 ? "-".repeat(width) : `${"-".repeat(width - 1)}:`));
  const formatRow = (row: readonly string[]) =>
    widths.map((width, column) => (column === 0 ? row[column]?.padEnd(width) : row[column]?.padStart(width)));
  return [header, rule, ...rows].map((row) => `| ${formatRow(row).join(" | ")} |`).join("\n");
}
