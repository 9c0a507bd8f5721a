/** A failure that the user can mend. The command shows its message, with no stack, and exits with 1. */
export class UserError extends Error {
  override name = "UserError";
}

/** A wrong command line. The command exits with 2. */
export class UsageError extends UserError {
  override name = "UsageError";
}
