/** In the order of the contract's `Status`, whose first value stands for no plan. */
export const planStatuses = [undefined, "active", "paused", "finished", "cancelled"] as const;

export type DcaPlanStatus = NonNullable<(typeof planStatuses)[number]>;
