import { defineConfig } from "drizzle-kit";

export default defineConfig({
  dialect: "postgresql",
  casing: "snake_case",
  schema: "./ts/server/**/tables.ts",
  out: "./ts/server/database/migrations",
});
