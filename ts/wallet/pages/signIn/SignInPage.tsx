import "./signIn.css";
import { useState } from "react";
import { useAuthenticate, useSignerStatus } from "../../../react/index.js";
import { Brand } from "../../frame/Brand.js";
import { AuthenticatorStep } from "./AuthenticatorStep.js";
import { type EmailMode, MailStep } from "./MailStep.js";
import { MethodStep } from "./MethodStep.js";

export function SignInPage() {
  const { status, email } = useSignerStatus();
  const { authenticate, isPending } = useAuthenticate();
  const [mail, setMail] = useState<{ mode: EmailMode; count: number }>({ mode: "otp", count: 0 });

  function sendMail(address: string, emailMode: EmailMode) {
    setMail({ mode: emailMode, count: status === "AWAITING_EMAIL_AUTH" ? mail.count + 1 : 1 });
    authenticate({ type: "email", email: address, emailMode, redirectUrl: window.location.href });
  }

  function step() {
    if (status === "AWAITING_MFA_AUTH") return <AuthenticatorStep />;
    if (status === "AWAITING_EMAIL_AUTH" && email) {
      return <MailStep key={mail.count} email={email} mode={mail.mode} isRepeat={mail.count > 1} onResend={sendMail} />;
    }
    return <MethodStep sending={isPending ? mail.mode : undefined} onEmail={sendMail} />;
  }
  return (
    <div className="sign-in">
      <header className="welcome">
        <Brand />
        <Joint />
        <div>
          <p className="welcome-line">A wallet that holds together.</p>
          <p>No secret phrase to write down. If you lose your way in, people you trust can let you back.</p>
        </div>
      </header>
      <main>{step()}</main>
    </div>
  );
}

/** A joiner's drawing of the brand's mark, about to be fitted. */
function Joint() {
  return (
    <svg className="joint" viewBox="0 0 360 220" aria-hidden="true">
      <path className="joint-guide" d="M0 86h360M0 134h360M96 0v220M156 0v220" />
      <path className="joint-mortise" d="M46 20h110v66H96v48h60v66H46a16 16 0 0 1-16-16V36a16 16 0 0 1 16-16z" />
      <path className="joint-tenon" d="M196 50h118a16 16 0 0 1 16 16v88a16 16 0 0 1-16 16H196v-38h-58V88h58z" />
      <path className="joint-grain" d="M214 76c40-8 60 8 98 0M158 110c60-8 90 9 154-1M214 144c30-7 64 7 98-1" />
    </svg>
  );
}
