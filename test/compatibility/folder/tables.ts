type Query = (text: string) => Promise<{ rows: unknown[] }>;

/** Each value is PostgreSQL's own text for it, so no driver rounds or reformats one. */
export type Table = { name: string; columns: string[]; rows: (string | null)[][] };

export async function readTables(query: Query): Promise<Table[]> {
  const { rows } = await query(`
    select format('%I.%I', table_schema, table_name) as name,
      array_agg(quote_ident(column_name) order by ordinal_position) as columns
    from information_schema.columns
    where table_schema not in ('pg_catalog', 'information_schema')
    group by name order by name`);
  const tables = rows as Omit<Table, "rows">[];
  return Promise.all(tables.map(async (table) => ({ ...table, rows: await readRows(query, table) })));
}

/** Only the given columns, so a migration may add others. */
export async function readRows(query: Query, { name, columns }: Omit<Table, "rows">): Promise<Table["rows"]> {
  await query("set time zone 'UTC'");
  const { rows } = await query(`select json_build_array(${columns.map((one) => `${one}::text`)}) as row from ${name}`);
  return (rows as { row: Table["rows"][number] }[]).map(({ row }) => row);
}
