import { useState } from "react";
import { useValidateMultiFactors } from "../../../react/index.js";
import { CodeForm } from "../../ui/CodeForm.js";
import { Button, Page } from "../../ui/index.js";
import { StartOver } from "./StartOver.js";

const prompts = {
  app: { label: "Authenticator code", intro: "Enter the six digits that your authenticator app shows." },
  backup: { label: "Backup code", intro: "Enter one of the backup codes that you saved. Each works once." },
};

export function AuthenticatorStep() {
  const { mutate, isPending, error, reset } = useValidateMultiFactors();
  const [isBackup, setIsBackup] = useState(false);
  const { label, intro } = isBackup ? prompts.backup : prompts.app;

  function toggle() {
    reset();
    setIsBackup(!isBackup);
  }
  return (
    <Page title="One more step" intro={intro}>
      <CodeForm
        key={label}
        label={label}
        action="Sign in"
        hasLetters={isBackup}
        busy={isPending}
        error={error}
        onSubmit={(multiFactorCode) => mutate({ multiFactorCode })}
      />
      <div className="sign-in-links">
        <Button variant="quiet" onClick={toggle}>
          {isBackup ? "Use my authenticator app" : "Use a backup code"}
        </Button>
        <StartOver />
      </div>
      <p className="sign-in-footer">
        Lost both? <a href="#/recover">Recover an account</a>
      </p>
    </Page>
  );
}
