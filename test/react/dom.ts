import { Window } from "happy-dom";

// Imported before React. Vitest's DOM environment would also replace `fetch` and more, under the server in this process.
const window = new Window({ url: "http://localhost/" });
Object.assign(globalThis, { window, document: window.document, IS_REACT_ACT_ENVIRONMENT: false });
Object.defineProperty(globalThis, "navigator", { value: { userAgent: "" }, configurable: true, writable: true });
