export { type AppOptions, createApp } from "./app.js";
export { type Connection, DatabaseError } from "./database/Database.js";
export { type DatabaseLocation, openDatabase } from "./database/openDatabase.js";
export { createLogger } from "./logger.js";
export { openServer, type Server, type ServerOptions } from "./openServer.js";
export { loadVariables } from "./settings/loadVariables.js";
export { parseSettings, type Settings } from "./settings/parseSettings.js";
export { SettingsError, type Variables } from "./settings/SettingsReader.js";
