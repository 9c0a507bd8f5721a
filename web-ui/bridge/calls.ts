/** A declared call with its records as objects, for the client and the test kit. Free of DOM and Node. */
import type { ArgFields, Call, Fields, FileArgument, ValuesOf } from "../../config/messages.js";
import { decodeRecord, encodeRecord } from "../../config/record.js";
import type { Bridge, TransferOptions } from "./api.js";

export async function callDeclared(
  bridge: Bridge,
  key: string,
  { args, result }: Call,
  values: ValuesOf<ArgFields> = {},
  options?: TransferOptions,
): Promise<ValuesOf<Fields>> {
  const [fields, plain] = [{ ...args }, { ...values }];
  for (const [name, type] of Object.entries(args)) {
    if (type !== "file") continue;
    const file = values[name] as FileArgument | undefined;
    if (typeof file?.token !== "function")
      throw new TypeError(`The field "${name}" must be a file from plugin.files`);
    fields[name] = "string";
    plain[name] = await file.token();
  }
  const bytes = encodeRecord(fields as Fields, plain as ValuesOf<Fields>);
  return decodeRecord(result, await bridge.call(key, bytes, options));
}
