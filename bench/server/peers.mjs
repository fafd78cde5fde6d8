// The benchmark's other two servers. With no argument, a node that answers at once; with a URL, a pass-through to it.
import { Agent, createServer, request } from "node:http";
import { urlToHttpOptions } from "node:url";

const headers = { "content-type": "application/json" };

/** @type {import("node:http").RequestListener} */
function answer(incoming, outgoing) {
  incoming.resume().on("end", () => {
    outgoing.setHeader("content-type", "application/json").end('{"jsonrpc":"2.0","id":1,"result":"0xde0b6b3a7640000"}');
  });
}

/**
 * Pipes the bytes both ways over kept connections, and reads none of them.
 * @param {string} url
 * @returns {import("node:http").RequestListener}
 */
function passThrough(url) {
  const { hostname, port, path } = urlToHttpOptions(new URL(url));
  const options = { hostname, port, path, method: "POST", headers, agent: new Agent({ keepAlive: true }) };
  return (incoming, outgoing) => {
    incoming.pipe(request(options, (reply) => reply.pipe(outgoing.writeHead(reply.statusCode ?? 502, headers))));
  };
}

const [upstream] = process.argv.slice(2);
const server = createServer({ keepAliveTimeout: 65_000 }, upstream ? passThrough(upstream) : answer);
server.listen(0, "127.0.0.1", () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(JSON.stringify({ url: `http://127.0.0.1:${port}` }));
});
