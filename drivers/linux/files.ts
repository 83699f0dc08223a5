/** Looks at /dev and /sys, which Deno's own file functions reach only with every permission. Opens no device. */
import { C, Struct, STRUCTS } from "./abi.ts";
import { cString, errno, fromCString, libc } from "./libc.ts";

const PATH_BYTES = 4096;

export interface FileStatus {
  readonly isCharacterDevice: boolean;
  readonly major: number;
  readonly minor: number;
  readonly gid: number;
}

/** Follows links. A number is the `errno` of a failure. */
export function statusOf(path: string): FileStatus | number {
  const { stx_mode, stx_gid, stx_rdev_major, stx_rdev_minor } = STRUCTS.statx;
  const status = new Struct(STRUCTS.statx);
  if (libc().statx(C.AT_FDCWD, cString(path), 0, C.STATX_BASIC_STATS, status.bytes) < 0) return errno();
  return {
    isCharacterDevice: (status.view.getUint16(stx_mode, true) & C.S_IFMT) === C.S_IFCHR,
    major: status.get(stx_rdev_major),
    minor: status.get(stx_rdev_minor),
    gid: status.get(stx_gid),
  };
}

export function realPath(path: string): string | undefined {
  const resolved = new Uint8Array(PATH_BYTES);
  return libc().realpath(cString(path), resolved) ? fromCString(resolved) : undefined;
}

/** The last name of what a link in /sys points to. */
export function linkedName(path: string): string | undefined {
  const target = new Uint8Array(PATH_BYTES);
  return libc().readlink(cString(path), target, BigInt(PATH_BYTES)) < 0
    ? undefined
    : fromCString(target).split("/").pop();
}

export function namesIn(folder: string): string[] {
  const { opendir, readdir, closedir } = libc();
  const stream = opendir(cString(folder));
  if (!stream) return [];
  const names: string[] = [];
  for (let entry = readdir(stream); entry; entry = readdir(stream)) {
    names.push(Deno.UnsafePointerView.getCString(entry, STRUCTS.dirent.d_name));
  }
  closedir(stream);
  return names.filter((name) => !name.startsWith("."));
}

/** A one-line file of /sys. */
export function attributeAt(path: string): string | undefined {
  const { open, read, close } = libc();
  const descriptor = open(cString(path), C.O_RDONLY | C.O_CLOEXEC);
  if (descriptor < 0) return;
  const text = new Uint8Array(256);
  read(descriptor, text, BigInt(text.length));
  close(descriptor);
  return fromCString(text).trim() || undefined;
}

export function groupName(gid: number): string {
  const group = libc().getgrgid(gid);
  const name = group && new Deno.UnsafePointerView(group).getPointer(STRUCTS.group.gr_name);
  return name ? Deno.UnsafePointerView.getCString(name) : String(gid);
}
