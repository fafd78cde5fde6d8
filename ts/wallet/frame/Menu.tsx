import { useLogout, useUser } from "../../react/index.js";
import { menuGroups, type Route, routes } from "../routes.js";
import { Button, ErrorNotice, Icon, navigate, plainText, useRoute } from "../ui/index.js";

type OnPick = { onPick?: (() => void) | undefined };

export function MenuLink({ route: { path, menu }, onPick }: { route: Route } & OnPick) {
  const isCurrent = useRoute().path === path;
  if (!menu) return null;
  return (
    <a href={`#${path}`} aria-current={isCurrent ? "page" : undefined} onClick={onPick}>
      <Icon name={menu.icon} />
      {menu.label}
    </a>
  );
}

export function Menu({ onPick }: OnPick) {
  const user = useUser();
  const { logout, isLoggingOut, error } = useLogout();
  function signOut() {
    navigate("/");
    logout();
  }
  return (
    <>
      <nav className="menu" aria-label="Pages">
        {menuGroups.map((group) => (
          <div key={group}>
            <p className="menu-group">{group}</p>
            {routes
              .filter(({ menu }) => menu?.group === group)
              .map((route) => (
                <MenuLink key={route.path} route={route} onPick={onPick} />
              ))}
          </div>
        ))}
      </nav>
      <div className="menu-user">
        <p className="small muted">
          {user?.type === "login" ? plainText(user.email ?? "") : "Signed in with a passkey"}
        </p>
        <ErrorNotice error={error} />
        <Button variant="quiet" icon="exit" busy={isLoggingOut} onClick={signOut}>
          Sign out
        </Button>
      </div>
    </>
  );
}
