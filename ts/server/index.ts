export { type AppOptions, createApp } from "./app.js";
export { createLogger } from "./logger.js";
export { loadVariables } from "./settings/loadVariables.js";
export { parseSettings, type Settings } from "./settings/parseSettings.js";
export { SettingsError, type Variables } from "./settings/SettingsReader.js";
