// Apart from the invitations, whose Poseidon constants a page that only reads guardians should not have to load.
export const emailModes = ["dkim", "zk"] as const;

export type EmailMode = (typeof emailModes)[number];
