import { describe, expect, test } from "vitest";
import { compilePermissions } from "../../sdk/sessions/compilePermissions.js";
import { parseSessionReply, toSessionReplyUrl } from "./sessionReply.js";
import { parseSessionRequest, toSessionRequestUrl } from "./sessionRequest.js";

const key = "0x000000000000000000000000000000000000dEaD";
const permissions = [{ type: "native-token-transfer", data: { allowance: "0x5" } }];
const request = { name: "A & B #1 ?", key, durationSec: 60, permissions, redirectUrl: "https://app.test/back?a=1" };

describe("a session request", () => {
  test("comes back from its link and from its JSON", () => {
    const withBigint = { ...request, permissions: [{ type: "native-token-transfer", data: { allowance: 5n } }] };
    const link = toSessionRequestUrl({ ...withBigint, walletUrl: "https://wallet.test/" });
    expect(link).toMatch(/^https:\/\/wallet\.test\/#\/sessions\?request=/);
    expect(parseSessionRequest(` ${link}\n`)).toEqual(request);
    expect(parseSessionRequest(JSON.stringify({ ...request, key: key.toLowerCase() }))).toEqual(request);
  });

  test.each([
    [{ redirectUrl: "javascript:alert(1)" }, "redirectUrl"],
    [{ redirectUrl: "http://app.test/" }, "redirectUrl"],
    [{ redirectUrl: "https://wallet.test@app.test/" }, "redirectUrl"],
    [{ paymastr: key }, "paymastr"],
    [{ salt: "0x00" }, "salt"],
    [{ key: undefined }, "key"],
    [{ name: "x".repeat(65) }, "name"],
    [{ expirySec: 2_000_000_000 }, "request"],
    [{ durationSec: undefined }, "request"],
    [{ durationSec: undefined, expirySec: 2_000_000_000_000 }, "expirySec"],
    [{ permissions: [] }, "permissions"],
  ])("is refused with %j", (change, argument) => {
    const text = JSON.stringify({ ...request, ...change });
    expect(() => parseSessionRequest(text)).toThrow(expect.objectContaining({ argument }));
  });

  test.each(["", "hello", "{", "https://wallet.test/#/sessions?request=%7B"])("is not found in %j", (text) => {
    expect(() => parseSessionRequest(text)).toThrow("is not an app's request or link");
  });
});

describe("a session reply", () => {
  const policy = { permissions, expirySec: 2_000_000_000, periodsStartSec: 1, salt: `0x${"11".repeat(12)}` };
  const session = { ...policy, id: compilePermissions(policy).id };
  const reply = (fields) => toSessionReplyUrl({ redirectUrl: request.redirectUrl, session: { ...session, ...fields } });

  test("keeps the app's query, and carries the session in the fragment", () => {
    expect(reply({})).toMatch(/^https:\/\/app\.test\/back\?a=1#mortise_session=/);
    expect(parseSessionReply(reply({}))).toEqual(session);
    expect(parseSessionReply(request.redirectUrl)).toBeUndefined();
  });

  test("is refused if it was changed or cut short", () => {
    expect(() => parseSessionReply(reply({ expirySec: 2_000_000_001 }))).toThrow("was changed");
    expect(() => parseSessionReply(reply({}).slice(0, -9))).toThrow("a part is missing");
  });
});
