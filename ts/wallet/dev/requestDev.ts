/** Calls one of the routes that only `mortise dev` has. Without a body it reads. */
export async function requestDev<Answer>(route: "faucet" | "time" | "bundling", body?: object): Promise<Answer> {
  const post = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`/dev/${route}`, body && post);
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(answer.error ?? `The server answered with status ${response.status}.`);
  return answer;
}
