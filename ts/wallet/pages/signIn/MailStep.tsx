import { useAuthenticate, useSignerStatus } from "../../../react/index.js";
import { CodeForm } from "../../ui/CodeForm.js";
import { Button, ErrorNotice, Loading, Notice, Page, useSite } from "../../ui/index.js";
import { StartOver } from "./StartOver.js";

export type EmailMode = "otp" | "magicLink";

type MailStepProps = {
  email: string;
  mode: EmailMode;
  isRepeat: boolean;
  onResend: (email: string, mode: EmailMode) => void;
};

export function MailStep({ email, mode, isRepeat, onResend }: MailStepProps) {
  const { dev } = useSite();
  const { error: loginError } = useSignerStatus();
  const { authenticate, isPending, error } = useAuthenticate();
  const thing = mode === "otp" ? "code" : "link";
  const intro = (
    <>
      We sent {isRepeat && !loginError ? "a new" : "a"} {thing} to <strong>{email}</strong>.
    </>
  );
  return (
    <Page title="Check your email" intro={intro}>
      {!error && <ErrorNotice error={loginError} />}
      {mode === "otp" ? (
        <CodeForm
          label="Code from the email"
          action="Sign in"
          busy={isPending}
          error={error}
          onSubmit={(otpCode) => authenticate({ type: "otp", otpCode })}
        />
      ) : (
        <Loading label="Open the link in this browser." />
      )}
      {dev && (
        <Notice>
          No mail leaves a test network. Find yours in{" "}
          <a href={dev.mailboxUrl} target="_blank" rel="noreferrer">
            the test mailbox
          </a>
          .
        </Notice>
      )}
      <div className="sign-in-links">
        <Button variant="quiet" onClick={() => onResend(email, mode)}>
          Send a new {thing}
        </Button>
        <StartOver />
      </div>
    </Page>
  );
}
