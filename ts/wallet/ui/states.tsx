import type { ReactNode } from "react";
import { describeError } from "../text/describeError.js";
import { Button } from "./Button.js";
import { Icon, type IconName } from "./Icon.js";

type Tone = "info" | "success" | "warning" | "danger";
const toneIcons = { info: "info", success: "check", warning: "alert", danger: "alert" } as const;

type NoticeProps = { tone?: Tone; title?: ReactNode; actions?: ReactNode; children?: ReactNode };

export function Notice({ tone = "info", title, actions, children }: NoticeProps) {
  return (
    <div className={`notice tone-${tone}`} role={tone === "danger" ? "alert" : "status"}>
      <Icon name={toneIcons[tone]} />
      <div className="notice-body">
        {title && <strong>{title}</strong>}
        {children && <div>{children}</div>}
        {actions && <div className="actions">{actions}</div>}
      </div>
    </div>
  );
}

/** Shows nothing without an error. */
export function ErrorNotice({ error, onRetry }: { error: unknown; onRetry?: () => void }) {
  if (!error) return null;
  return (
    <Notice tone="danger" actions={onRetry && <Button onClick={() => onRetry()}>Try again</Button>}>
      {describeError(error)}
    </Notice>
  );
}

export function Badge({ tone, children }: { tone?: Tone | "neutral"; children: ReactNode }) {
  return <span className={`badge tone-${tone ?? "neutral"}`}>{children}</span>;
}

export function Empty({ title, icon, children }: { title?: string; icon?: IconName; children?: ReactNode }) {
  return (
    <div className="empty">
      {icon && (
        <span className="row-icon">
          <Icon name={icon} />
        </span>
      )}
      {title && <strong>{title}</strong>}
      {children && <div>{children}</div>}
    </div>
  );
}

export function Loading({ label = "Loading…" }: { label?: string }) {
  return (
    <div className="loading" role="status">
      <span className="spinner" />
      {label}
    </div>
  );
}

type QueryViewProps<Data> = {
  query: { data: Data | undefined; error: unknown; refetch: () => unknown };
  /** Stands in for an empty list. */
  empty?: ReactNode;
  children: (data: Data) => ReactNode;
};

/** A query's loading, error and empty states. If a refresh fails, the last answer stays, with a warning. */
export function QueryView<Data>({ query: { data, error, refetch }, empty, children }: QueryViewProps<Data>) {
  if (data === undefined) return error ? <ErrorNotice error={error} onRetry={refetch} /> : <Loading />;
  const isEmpty = empty !== undefined && Array.isArray(data) && data.length === 0;
  const emptyState = typeof empty === "string" ? <Empty>{empty}</Empty> : empty;
  return (
    <>
      {error ? <Notice tone="warning">This may be out of date. {describeError(error)}</Notice> : null}
      {isEmpty ? emptyState : children(data)}
    </>
  );
}
