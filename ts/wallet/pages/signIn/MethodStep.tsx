import { useState } from "react";
import { useAuthenticate, useLoginMethods, useSignerStatus } from "../../../react/index.js";
import { Button, ErrorNotice, Field, Form, Loading, Page, plainText } from "../../ui/index.js";
import type { EmailMode } from "./MailStep.js";

type MethodStepProps = { sending: EmailMode | undefined; onEmail: (email: string, mode: EmailMode) => void };

export function MethodStep({ sending, onEmail }: MethodStepProps) {
  const methods = useLoginMethods();
  const { error: loginError } = useSignerStatus();
  const { authenticate, isPending, error } = useAuthenticate();
  const [chosen, setChosen] = useState<string>();

  const method = (name: string, parameters: Parameters<typeof authenticate>[0]) => ({
    busy: isPending && chosen === name,
    onClick() {
      setChosen(name);
      authenticate(parameters);
    },
  });
  return (
    <Page title="Sign in" intro="New here? Your first sign-in makes your account.">
      <ErrorNotice error={error ?? loginError} />
      {methods.isLoading && <Loading />}
      {!loginError && <ErrorNotice error={methods.error} onRetry={methods.refetch} />}
      {methods.data?.email && (
        <>
          <EmailForm sending={sending} onEmail={onEmail} />
          <p className="divider">or</p>
        </>
      )}
      <div className="stack-tight">
        {methods.data?.providers.map(({ id, name }) => (
          <Button key={id} {...method(`oauth:${id}`, { type: "oauth", authProviderId: id, mode: "redirect" })}>
            Continue with {plainText(name)}
          </Button>
        ))}
        <Button icon="key" {...method("passkey", { type: "passkey" })}>
          Sign in with a passkey
        </Button>
        <Button variant="quiet" {...method("newPasskey", { type: "passkey", createNew: true })}>
          Create an account with a passkey
        </Button>
      </div>
      <p className="sign-in-footer">
        Lost your way in? <a href="#/recover">Recover an account</a>
      </p>
    </Page>
  );
}

function EmailForm({ sending, onEmail }: MethodStepProps) {
  const [text, setText] = useState("");
  const [wasSubmitted, setWasSubmitted] = useState(false);
  // Mail programs copy an address as "Name <address>" or as a mailto: link.
  const email = plainText(text).replace(/^.*<(.*)>$|^mailto:/i, "$1");
  const isEmail = /^[^\s@]+@[^\s@]+$/.test(email);

  function send(mode: EmailMode) {
    setWasSubmitted(true);
    if (isEmail && !sending) onEmail(email, mode);
  }
  return (
    <Form onSubmit={() => send("otp")}>
      <Field
        label="Email"
        inputMode="email"
        autoComplete="email"
        autoCapitalize="off"
        spellCheck={false}
        placeholder="you@example.com"
        value={text}
        error={wasSubmitted && !isEmail && "Enter your email address, such as you@example.com."}
        onChange={({ target }) => setText(target.value)}
      />
      <div className="stack-tight">
        <Button type="submit" busy={sending === "otp"}>
          Email me a code
        </Button>
        <Button variant="quiet" busy={sending === "magicLink"} onClick={() => send("magicLink")}>
          Email me a link instead
        </Button>
      </div>
    </Form>
  );
}
