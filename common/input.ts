import { closeSync, fstatSync, openSync, readFileSync, type Stats } from "node:fs";
import { UserError } from "./errors.js";

const reasons: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EACCES: "permission is denied",
  EROFS: "the disk is read-only",
};

export function fileError(action: string, path: string, error: unknown): UserError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new UserError(`Cannot ${action} ${path}: ${reasons[code] ?? message}`);
}

export function openInput(path: string): { fd: number; stats: Stats } {
  let fd: number;
  try {
    fd = openSync(path, "r");
  } catch (error) {
    throw fileError("read", path, error);
  }
  const stats = fstatSync(fd);
  if (stats.isFile() && stats.size > 0) return { fd, stats };
  closeSync(fd);
  const cause = stats.isFile()
    ? "it is empty"
    : stats.isDirectory()
      ? "it is a folder"
      : "it is a pipe or a device, so save it to a file first";
  throw new UserError(`Cannot read ${path}: ${cause}`);
}

export function readWhole(path: string, maxMegabytes: number): Buffer {
  const { fd, stats } = openInput(path);
  try {
    if (stats.size > maxMegabytes * 2 ** 20) {
      throw new UserError(`Cannot read ${path}: it is larger than the limit of ${maxMegabytes} MB`);
    }
    return readFileSync(fd);
  } finally {
    closeSync(fd);
  }
}
