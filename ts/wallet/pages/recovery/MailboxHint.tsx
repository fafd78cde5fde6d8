import { useSite } from "../../ui/index.js";

/** Shows nothing outside `mortise dev`. */
export function MailboxHint() {
  const { dev } = useSite();
  if (!dev) return null;
  return (
    <p className="muted small">
      No mail leaves this test network. Read and answer it in the{" "}
      <a href={dev.mailboxUrl} target="_blank" rel="noreferrer">
        test mailbox
      </a>
      .
    </p>
  );
}
