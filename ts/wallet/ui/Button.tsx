import { type ComponentProps, type MouseEvent, useEffect, useState } from "react";
import { Icon, type IconName } from "./Icon.js";

type Look = { variant?: "primary" | "secondary" | "danger" | "quiet"; icon?: IconName };

/** Primary if it submits a form, else secondary, unless `variant` says otherwise. */
export function Button(props: ComponentProps<"button"> & Look & { busy?: boolean }) {
  const { type = "button", variant = type === "submit" ? "primary" : "secondary", ...others } = props;
  const { busy, icon, children, onClick, className = "", ...button } = others;
  // A disabled button would drop the keyboard's focus, so a busy one ignores clicks instead.
  const ignore = (event: MouseEvent) => event.preventDefault();
  return (
    <button
      {...button}
      type={type}
      className={`button button-${variant} ${className}`}
      aria-disabled={busy || undefined}
      onClick={busy ? ignore : onClick}
    >
      {busy ? <span className="spinner" /> : icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

export function LinkButton({ variant = "secondary", icon, children, ...link }: ComponentProps<"a"> & Look) {
  return (
    <a {...link} className={`button button-${variant}`}>
      {icon && <Icon name={icon} />}
      {children}
    </a>
  );
}

export function CopyButton({ text, label = "Copy", variant = "secondary" }: { text: string; label?: string } & Look) {
  const [outcome, setOutcome] = useState<"Copied" | "Could not copy">();
  useEffect(() => {
    if (!outcome) return;
    const timer = setTimeout(() => setOutcome(undefined), 2_000);
    return () => clearTimeout(timer);
  }, [outcome]);

  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome("Copied");
    } catch {
      setOutcome("Could not copy");
    }
  }
  return (
    <Button variant={variant} icon={outcome === "Copied" ? "check" : "copy"} onClick={copy}>
      <span aria-live="polite">{outcome ?? label}</span>
    </Button>
  );
}
