import { type ReactNode, useEffect, useId, useRef } from "react";
import { Icon, type IconName } from "./Icon.js";

type PageProps = { title: string; intro?: ReactNode; actions?: ReactNode; children?: ReactNode };

export function Page({ title, intro, actions, children }: PageProps) {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${title} · Mortise`;
    // No page load tells a screen reader of the change, and the control that had the focus may be gone.
    if (!document.activeElement?.matches("main input")) heading.current?.focus({ preventScroll: true });
    window.scrollTo(0, 0);
  }, [title]);
  return (
    <div className="page">
      <header className="page-header">
        <div>
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {intro && <p className="page-intro">{intro}</p>}
        </div>
        {actions && <div className="actions">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

export function Card({ title, actions, children }: { title?: ReactNode; actions?: ReactNode; children?: ReactNode }) {
  const id = useId();
  return (
    <section className="card" aria-labelledby={title ? id : undefined}>
      {title && (
        <header className="card-header">
          <h2 id={id}>{title}</h2>
          {actions && <div className="actions">{actions}</div>}
        </header>
      )}
      {children}
    </section>
  );
}

export function List({ children }: { children?: ReactNode }) {
  return <ul className="list">{children}</ul>;
}

type RowProps = { title: ReactNode; detail?: ReactNode; actions?: ReactNode; icon?: IconName; children?: ReactNode };

export function Row({ title, detail, actions, icon, children }: RowProps) {
  return (
    <li className="row">
      {icon && (
        <span className="row-icon">
          <Icon name={icon} />
        </span>
      )}
      <div className="row-text">
        <div className="row-title">{title}</div>
        {detail && <div className="row-detail">{detail}</div>}
        {children}
      </div>
      {actions && <div className="actions">{actions}</div>}
    </li>
  );
}

/** Labelled values, as on a receipt. */
export function Facts({ children }: { children: ReactNode }) {
  return <dl className="facts">{children}</dl>;
}

export function Fact({ label, children }: { label: string; children: ReactNode }) {
  return (
    <div>
      <dt>{label}</dt>
      <dd>{children}</dd>
    </div>
  );
}
