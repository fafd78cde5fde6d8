import "./frame.css";
import { type ReactNode, useRef, useState } from "react";
import { routes } from "../routes.js";
import { Button, Dialog, Icon } from "../ui/index.js";
import { Brand } from "./Brand.js";
import { Menu, MenuLink } from "./Menu.js";

/** A sidebar on a wide screen, and a bottom bar on a phone. */
export function AccountFrame({ children }: { children: ReactNode }) {
  const main = useRef<HTMLElement>(null);
  const [isMenuOpen, setIsMenuOpen] = useState(false);
  const closeMenu = () => setIsMenuOpen(false);
  return (
    <div className="account-frame">
      <header className="sidebar">
        <Button className="skip" variant="primary" onClick={() => main.current?.focus()}>
          Skip the menu
        </Button>
        <Brand />
        <Menu />
      </header>
      <main ref={main} tabIndex={-1}>
        {children}
      </main>
      <nav className="phone-bar" aria-label="Main pages">
        {routes
          .filter(({ menu }) => menu?.isOnPhoneBar)
          .map((route) => (
            <MenuLink key={route.path} route={route} />
          ))}
        <button type="button" aria-haspopup="dialog" onClick={() => setIsMenuOpen(true)}>
          <Icon name="menu" />
          More
        </button>
      </nav>
      <Dialog title="Menu" open={isMenuOpen} onClose={closeMenu}>
        <Menu onPick={closeMenu} />
      </Dialog>
    </div>
  );
}
