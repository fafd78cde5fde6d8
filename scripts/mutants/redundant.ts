/** Checks whose removal no test can notice, each with the reason. */
export const REDUNDANT: Readonly<Record<string, string>> = {};
