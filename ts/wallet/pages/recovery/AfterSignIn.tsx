import { useEffect } from "react";
import { Loading, useRoute } from "../../ui/index.js";

/** A link for a public page, which leads through the sign-in and back. */
export function toSignInLink(): string {
  return `#/sign-in?${new URLSearchParams({ next: window.location.hash.slice(1) })}`;
}

/** Its route is not public, so the frame shows the sign-in first. */
export default function AfterSignIn() {
  const next = useRoute().params.get("next") ?? "/";
  // Only the fragment changes, so `next` cannot lead to another site.
  useEffect(() => window.location.replace(`#${next}`), [next]);
  return <Loading />;
}
