import { UserError } from "../common/errors.js";

/** A linker speaks of symbols, and this says what the author has to write. Other errors pass unchanged. */
export function explainLinkError(error: unknown): unknown {
  if (!(error instanceof UserError)) return error;
  if (/undefined (reference to|(hidden )?symbol:) .?trimpot::createEngine/.test(error.message)) {
    return new UserError(
      "No source file names the engine. After its class, outside any namespace, write: TRIMPOT_ENGINE(YourClass)",
    );
  }
  if (/(multiple definition of|duplicate symbol:) .?trimpot::createEngine/.test(error.message)) {
    return new UserError(
      `${error.message}\nTRIMPOT_ENGINE is in more than one source file, or in a header. Keep it in one .cpp file.`,
    );
  }
  if (/undefined (reference to|(hidden )?symbol:)/.test(error.message)) {
    return new UserError(
      `${error.message}\nThat is declared, but defined nowhere. Define it, or add its file to build.sources or its library to build.libraries.`,
    );
  }
  return error;
}
