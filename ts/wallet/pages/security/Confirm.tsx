import { useState } from "react";
import { useAuthenticate, useConfig, useUser } from "../../../react/index.js";
import { CodeForm } from "../../ui/CodeForm.js";
import { Button, ErrorNotice, hasCode } from "../../ui/index.js";

type ConfirmProps = {
  action: string;
  variant?: "primary" | "danger";
  run: (proof: { multiFactorCode?: string }) => Promise<unknown>;
};

/** The button of a sensitive change. If the server wants fresh proof first, it asks the user for that. */
export function Confirm({ action, variant = "primary", run }: ConfirmProps) {
  const [wanted, setWanted] = useState<"code" | "login">();
  const [{ busy, error }, setState] = useState<{ busy: boolean; error?: unknown }>({ busy: false });

  async function attempt(proof: { multiFactorCode?: string }) {
    setState({ busy: true });
    try {
      await run(proof);
      setState({ busy: false });
    } catch (error) {
      const demand = hasCode(error, "MFA_REQUIRED") ? "code" : hasCode(error, "LOGIN_TOO_OLD") ? "login" : undefined;
      if (demand) setWanted(demand);
      setState({ busy: false, error: demand && demand !== wanted ? undefined : error });
    }
  }

  if (wanted === "code") {
    return (
      <CodeForm
        label="Authenticator or backup code"
        hint="To show that it is you."
        action={action}
        hasLetters
        busy={busy}
        error={error}
        onSubmit={(multiFactorCode) => attempt({ multiFactorCode })}
      />
    );
  }
  return (
    <>
      <ErrorNotice error={error} />
      {wanted === "login" ? (
        <FreshLogin action={action} onDone={() => attempt({})} />
      ) : (
        <Button variant={variant} busy={busy} onClick={() => attempt({})}>
          {action}
        </Button>
      )}
    </>
  );
}

function FreshLogin({ action, onDone }: { action: string; onDone: () => Promise<void> }) {
  const { signer } = useConfig();
  const email = useUser()?.email ?? "";
  const { authenticate, isPending, error } = useAuthenticate({ onSuccess: onDone });
  const [mail, setMail] = useState<{ isSending?: boolean; isSent?: boolean; error?: unknown }>({});

  function send() {
    setMail({ isSending: true });
    signer.sendEmail({ email }).then(
      () => setMail({ isSent: true }),
      (error) => setMail({ error }),
    );
  }
  return (
    <>
      <p className="muted">You signed in a while ago. To show that it is you, use a new code sent to {email}.</p>
      <ErrorNotice error={mail.error} />
      {mail.isSent && (
        <CodeForm
          label="Code from the email"
          action={action}
          busy={isPending}
          error={error}
          onSubmit={(otpCode) => authenticate({ type: "otp", email, otpCode })}
        />
      )}
      <Button variant={mail.isSent ? "quiet" : "primary"} busy={mail.isSending} onClick={send}>
        {mail.isSent ? "Send a new code" : "Email me a code"}
      </Button>
    </>
  );
}
