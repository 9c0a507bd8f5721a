import { errorStyle } from "../common/colors.js";
import { UsageError, UserError } from "../common/errors.js";

/** Prints an error as the command does, and gives the exit code for it. */
export function reportError(error: unknown): number {
  // A system error, such as a full disk, names its call and its file: a stack would add nothing.
  const explained = error instanceof UserError || (error instanceof Error && "syscall" in error);
  if (explained) console.error(`${errorStyle.red("error:")} ${error.message}`);
  else console.error(error);
  return error instanceof UsageError ? 2 : 1;
}
