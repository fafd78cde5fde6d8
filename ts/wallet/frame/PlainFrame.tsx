import "./frame.css";
import type { ReactNode } from "react";
import { Brand } from "./Brand.js";

/** The frame without a menu, for someone who has no account open. */
export function PlainFrame({ actions, children }: { actions?: ReactNode; children: ReactNode }) {
  return (
    <div className="plain-frame">
      <header className="top-bar">
        <Brand />
        {actions}
      </header>
      <main>{children}</main>
    </div>
  );
}
