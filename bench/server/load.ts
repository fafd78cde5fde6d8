import { connect } from "node:net";

const body = JSON.stringify({
  jsonrpc: "2.0",
  id: 1,
  method: "eth_getBalance",
  params: ["0x00000000000000000000000000000000000a11ce", "latest"],
});
const replyEnd = /(\}|\r\n0\r\n\r\n)$/;

/**
 * Correct answers a second, with one request in flight on each connection. Raw sockets leave the processor to the
 * server: a costly client would make all servers look alike.
 */
export async function measureThroughput(url: string, connections: number, durationMs: number): Promise<number> {
  const { host, hostname, port } = new URL(url);
  const headers = [`host: ${host}`, "content-type: application/json", `content-length: ${body.length}`];
  const request = ["POST /rpc HTTP/1.1", ...headers, "", body].join("\r\n");
  const start = performance.now();
  let answered = 0;

  const keepAsking = () =>
    new Promise<void>((resolve, reject) => {
      const socket = connect({ host: hostname, port: Number(port), noDelay: true }, () => socket.write(request));
      let reply = "";
      socket.on("error", reject).on("close", () => reject(new Error(`${url} closed a connection.`)));
      socket.setEncoding("latin1").on("data", (text) => {
        reply += text;
        if (!replyEnd.test(reply)) return;
        if (!reply.startsWith("HTTP/1.1 200") || !reply.includes('"result":"0x')) {
          return void socket.destroy(new Error(`${url} answered:\n${reply}`));
        }
        answered++;
        reply = "";
        if (performance.now() - start < durationMs) return void socket.write(request);
        resolve();
        socket.end();
      });
    });

  await Promise.all(Array.from({ length: connections }, keepAsking));
  return (answered * 1000) / (performance.now() - start);
}
