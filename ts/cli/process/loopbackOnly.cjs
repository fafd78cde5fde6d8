// Preloaded into the bundler, which binds 0.0.0.0 and has no option to do otherwise.
const { Server } = require("node:net");

const listen = Server.prototype.listen;

/**
 * @this {Server}
 * @param {unknown[]} args
 */
Server.prototype.listen = function (...args) {
  const [target] = args;
  const port = typeof target === "object" && target !== null && "port" in target ? target.port : target;
  const callbacks = args.filter((argument) => typeof argument === "function");

  // The system picks the port, and this line is how the parent learns it.
  this.once("listening", () => {
    const address = this.address();
    if (address && typeof address === "object") console.log(`Listening on ${address.address}:${address.port}`);
  });
  return Reflect.apply(listen, this, [{ port, host: "127.0.0.1" }, ...callbacks]);
};
