import { type ComponentType, lazy } from "react";
import type { IconName } from "./ui/index.js";

export const menuGroups = ["Wallet", "Automation", "Protection"] as const;

export type Route = {
  path: string;
  page: ComponentType;
  menu?: { label: string; icon: IconName; group: (typeof menuGroups)[number]; isOnPhoneBar?: boolean };
  /** Also opens for someone who is signed out, or whose key no longer owns the account. */
  isPublic?: boolean;
};

export const routes: Route[] = [
  {
    path: "/",
    page: lazy(() => import("./pages/home/HomePage.js")),
    menu: { label: "Home", icon: "home", group: "Wallet", isOnPhoneBar: true },
  },
  {
    path: "/send",
    page: lazy(() => import("./pages/send/SendPage.js")),
    menu: { label: "Send", icon: "send", group: "Wallet", isOnPhoneBar: true },
  },
  {
    path: "/receive",
    page: lazy(() => import("./pages/ReceivePage.js")),
    menu: { label: "Receive", icon: "receive", group: "Wallet", isOnPhoneBar: true },
  },
  {
    path: "/sign",
    page: lazy(() => import("./pages/SignPage.js")),
    menu: { label: "Sign a message", icon: "pen", group: "Wallet" },
  },
  {
    path: "/sessions",
    page: lazy(() => import("./pages/sessions/SessionsPage.js")),
    menu: { label: "Connected apps", icon: "link", group: "Automation" },
  },
  {
    path: "/requests",
    page: lazy(() => import("./pages/requests/RequestsPage.js")),
    menu: { label: "Payment requests", icon: "receipt", group: "Automation" },
  },
  {
    path: "/plans",
    page: lazy(() => import("./pages/plans/PlansPage.js")),
    menu: { label: "Recurring buys", icon: "repeat", group: "Automation" },
  },
  {
    path: "/extensions",
    page: lazy(() => import("./pages/extensions/ExtensionsPage.js")),
    menu: { label: "Extensions", icon: "blocks", group: "Automation" },
  },
  {
    path: "/security",
    page: lazy(() => import("./pages/security/SecurityPage.js")),
    menu: { label: "Security", icon: "shield", group: "Protection", isOnPhoneBar: true },
  },
  {
    path: "/guardians",
    page: lazy(() => import("./pages/recovery/Guardians.js")),
    menu: { label: "Guardians", icon: "people", group: "Protection" },
  },
  {
    path: "/recover",
    page: lazy(() => import("./pages/recovery/Recover.js")),
    menu: { label: "Recover an account", icon: "lifebuoy", group: "Protection" },
    isPublic: true,
  },
  { path: "/approve", page: lazy(() => import("./pages/recovery/Approve.js")), isPublic: true },
  { path: "/sign-in", page: lazy(() => import("./pages/recovery/AfterSignIn.js")) },
];
