// CommonJS in both builds, because that is the one way for a file of either to know where it is.
exports.migrationsFolder = require("node:path").join(__dirname, "migrations");
