import { LoginError } from "./errors.js";

const errorParameter = "mortise_error";

export function requirePage(): Window {
  if (typeof window !== "undefined") return window;
  throw new LoginError("Signing in with a provider needs a browser.", { code: "NO_BROWSER" });
}

export function toAbsoluteUrl(url: string | undefined): string | undefined {
  return url === undefined || typeof window === "undefined" ? url : new URL(url, window.location.href).href;
}

/** Why the server sent a window back without a login. Anyone can write such a URL, so only a code is taken from it. */
function readRedirectError(href: string): LoginError | undefined {
  const given = new URL(href).searchParams.get(errorParameter);
  if (given === null) return undefined;
  const code = /^\w{1,64}$/.test(given) ? given : "LOGIN_FAILED";
  return new LoginError("The sign-in did not finish. Try again.", { code });
}

/** Also takes the error off the page's URL, so that a reload does not repeat it. */
export function takeRedirectError(): LoginError | undefined {
  if (typeof window === "undefined" || !window.location) return undefined;
  const error = readRedirectError(window.location.href);
  if (!error) return undefined;
  const url = new URL(window.location.href);
  url.searchParams.delete(errorParameter);
  window.history.replaceState(window.history.state, "", url);
  return error;
}

/** Why a popup's login can no longer succeed, if so. */
export function readPopupError(popup: Window): LoginError | undefined {
  if (popup.closed) return new LoginError("The sign-in window was closed.", { code: "LOGIN_CANCELLED" });
  try {
    return readRedirectError(popup.location.href);
  } catch {
    // It shows another origin's page.
    return undefined;
  }
}

/** The Back button can restore a page as it was when it left for the provider. */
export function watchForReturn(page: Window): () => LoginError | undefined {
  let isBack = false;
  page.addEventListener("pageshow", ({ persisted }) => {
    isBack ||= persisted;
  });
  return () => (isBack ? new LoginError("The sign-in was not finished.", { code: "LOGIN_CANCELLED" }) : undefined);
}
