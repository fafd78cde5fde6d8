import "./dev.css";
import { useEffect, useState } from "react";
import { Dialog, Icon } from "../ui/index.js";
import { DevTools } from "./DevTools.js";
import { requestDev } from "./requestDev.js";

/** Shown above every screen under `mortise dev`. */
export function DevStrip({ mailboxUrl }: { mailboxUrl: string }) {
  const [isOpen, setIsOpen] = useState(false);
  const [isPaused, setIsPaused] = useState(false);
  useEffect(() => {
    // The pause is the whole stack's, so another window may have changed it. A failure shows when a tool is used.
    const read = () =>
      requestDev<{ paused: boolean }>("bundling").then(
        ({ paused }) => setIsPaused(paused),
        () => {},
      );
    void read();
    window.addEventListener("focus", read);
    return () => window.removeEventListener("focus", read);
  }, []);
  return (
    <>
      <aside className={isPaused ? "dev-strip tone-warning" : "dev-strip tone-neutral"} aria-label="Test network">
        <span role="status">{isPaused ? "Bundling is paused" : "Local test network"}</span>
        <a href={mailboxUrl} target="_blank" rel="noreferrer">
          <Icon name="mail" />
          Mailbox
        </a>
        <button type="button" aria-haspopup="dialog" onClick={() => setIsOpen(true)}>
          <Icon name="flask" />
          Test tools
        </button>
      </aside>
      <Dialog title="Test tools" open={isOpen} onClose={() => setIsOpen(false)}>
        <DevTools isPaused={isPaused} onPaused={setIsPaused} />
      </Dialog>
    </>
  );
}
