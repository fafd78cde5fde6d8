// CommonJS in both builds, because that is the one way for a file of either to know where it is.
const { basename, join } = require("node:path");

/** `ts` when the sources run, and otherwise `dist/esm` or `dist/cjs`. */
const tree = join(__dirname, "../..");

exports.walletFolder = join(tree, basename(tree) === "ts" ? "../dist/wallet" : "../wallet");
