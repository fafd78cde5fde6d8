import { type Address, BaseError } from "viem";

export type MortiseErrorOptions<code extends string = string> = {
  code: code;
  cause?: Error | undefined;
  metaMessages?: string[] | undefined;
};

/** The root of every error that the SDK raises. Branch on `code`, which is stable; messages are not. */
export class MortiseError<code extends string = string> extends BaseError {
  override name = "MortiseError";
  readonly code: code;

  constructor(shortMessage: string, { code, cause, metaMessages }: MortiseErrorOptions<code>) {
    super(shortMessage, { cause, metaMessages });
    this.code = code;
  }
}

export class InvalidArgumentError extends MortiseError<"INVALID_ARGUMENT"> {
  override name = "InvalidArgumentError";
  readonly argument: string;

  /** @param problem Completes a sentence that starts with the argument's name. */
  constructor(argument: string, problem: string, cause?: Error) {
    super(`\`${argument}\` ${problem}`, { code: "INVALID_ARGUMENT", cause });
    this.argument = argument;
  }
}

export class NotDeployedError extends MortiseError<"NOT_DEPLOYED"> {
  override name = "NotDeployedError";
  readonly address: Address;

  constructor({ contract, address, nextStep }: { contract: string; address: Address; nextStep: string }) {
    super(`${contract} is not deployed at ${address} on this chain.`, {
      code: "NOT_DEPLOYED",
      metaMessages: [nextStep],
    });
    this.address = address;
  }
}

export class CannotSignError extends MortiseError<"CANNOT_SIGN"> {
  override name = "CannotSignError";

  constructor(shortMessage: string) {
    super(shortMessage, { code: "CANNOT_SIGN" });
  }
}

export class AuthorizationRequiredError extends MortiseError<"AUTHORIZATION_REQUIRED"> {
  override name = "AuthorizationRequiredError";

  constructor({ address, because }: { address: Address; because: string }) {
    super(`${address} needs a signed EIP-7702 authorization, and ${because}.`, {
      code: "AUTHORIZATION_REQUIRED",
      metaMessages: ["Pass a signed `authorization` with the operation, or have the wallet delegate the EOA first."],
    });
  }
}
