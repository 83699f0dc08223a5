/**
 * `deno task test:qemu` runs the tests in guest/ on Linux's own serial drivers, in a QEMU guest with no network. A pty
 * has no speed, character format, modem signals or break; an emulated UART has. See README.md.
 */
import { execFileSync, spawn } from "node:child_process";
import { cpSync, globSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as esbuild from "esbuild";
import { fromRoot, scratchFolder } from "../support/gateway-process.ts";
import { cachePath } from "./cache.ts";
import { cardArguments, createMemoryFile, plugCardIn } from "./card-wiring.ts";

const LIMIT_MS = 10 * 60_000;
const MEGABYTES = 1024;
/** In the order in which they are loaded. */
const MODULES = ["usb-common", "usbcore", "uhci-hcd", "usbserial", "ftdi_sio", "hdlc", "synclink_gt"];
const GUEST = fromRoot("tests/qemu/guest");
/** For the CommonJS packages in a bundle. */
const REQUIRE = `const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);`;
const GENSIO_PLUGINS = "/usr/libexec/*/gensio/*/libgensio_{net,serialdev,telnet}.so";

const run = (command: string, args: string[], cwd?: string) => execFileSync(command, args, { cwd, encoding: "utf8" });

/** Debian's current kernel, unpacked and never installed. It is kept for the next run. */
function fetchKernel(): string {
  const name = /Depends: (linux-image-\S+)/.exec(run("apt-cache", ["depends", "linux-image-amd64"]))?.[1];
  if (!name) throw new Error("apt knows no linux-image-amd64: run apt-get update, on Debian for x86-64");
  const kept = cachePath(name);
  if (MODULES.every((module) => globSync(`${kept}/${module}.ko*`).length > 0)) return kept;

  using scratch = scratchFolder();
  run("apt-get", ["download", name], scratch.path);
  run("dpkg-deb", ["--extract", ...globSync(`${scratch.path}/*.deb`), "."], scratch.path);
  const find = (pattern: string) => globSync(`${scratch.path}/${pattern}`)[0];
  cpSync(find("**/vmlinuz*"), `${kept}.part/vmlinuz`);
  for (const module of MODULES) {
    const file = find(`**/${module}.ko*`);
    cpSync(file, `${kept}.part/${basename(file)}`);
  }
  rmSync(kept, { recursive: true, force: true });
  renameSync(`${kept}.part`, kept);
  return kept;
}

/** The guest is slow, so its tests are compiled here. Arguments that name files of guest/ choose among them. */
async function bundleTests(outdir: string, files: string[]): Promise<void> {
  const chosen = files.length > 0
    ? files.map((file) => join(GUEST, basename(file)))
    : globSync(`${GUEST}/*.guest.ts`).sort();
  const options = { bundle: true, format: "esm", platform: "node", banner: { js: REQUIRE } } as const;
  const stdin = {
    contents: chosen.map((file) => `await import(${JSON.stringify(file)});`).join("\n"),
    resolveDir: GUEST,
  };
  await esbuild.build({ ...options, stdin, outfile: join(outdir, "tests/guest.js") });
  await esbuild.build({ ...options, entryPoints: [join(GUEST, "try-port.ts")], outdir });
  await esbuild.stop();
}

async function buildInitramfs(folder: string, kernel: string, commandLine: string[]): Promise<string> {
  const isFile = (argument: string) => argument.endsWith(".guest.ts");
  const testArguments = commandLine.filter((argument) => !isFile(argument));
  const root = join(folder, "root");
  const copy = (from: string, to = from) => cpSync(from, join(root, to), { recursive: true, dereference: true });
  const write = (path: string, text: string) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text, { mode: 0o755 });
  };
  const copyProgram = (from: string, to = from) => {
    copy(from, to);
    for (const [library] of run("ldd", [from]).matchAll(/\/\S+(?= \()/g)) copy(library);
  };

  copy("/bin/busybox");
  copyProgram(Deno.execPath(), "bin/deno");
  copyProgram("/usr/sbin/ser2net", "bin/ser2net");
  for (const plugin of globSync(GENSIO_PLUGINS)) copyProgram(plugin);
  for (const module of globSync(`${kernel}/*.ko*`)) copy(module, `modules/${basename(module)}`);
  await bundleTests(join(root, "linegate"), commandLine.filter(isFile));
  write("etc/group", "root:x:0:\ndialout:x:20:\n");
  write("arguments", ["test", "-A", "--no-check", ...testArguments].join("\0"));
  write(
    "init",
    `#!/bin/busybox sh
/bin/busybox --install -s /bin
export PATH=/bin NO_COLOR=1 DENO_DIR=/tmp/deno DENO_NO_UPDATE_CHECK=1
mkdir -p /proc /sys /dev /tmp && chmod 1777 /tmp
mount -t proc proc /proc; mount -t sysfs sysfs /sys; mount -t devtmpfs dev /dev
ip link set lo up
# ser2net's resolver turns down IPv4 while 127.0.0.1 is the only such address.
ip address add 127.0.0.2/8 dev lo
for module in ${MODULES.join(" ")}; do insmod /modules/$module.ko*; done
uname -sr
cd /linegate
xargs -0 sh -c 'deno "$@" tests/guest.js' deno < /arguments
echo "guest tests ended with $?"
poweroff -f
`,
  );
  run("sh", ["-c", "find . | cpio --quiet -o -H newc -R 0:0 > ../initramfs"], root);
  return join(folder, "initramfs");
}

/** ttyS0 is the console. Cables of Unix sockets join ttyS1 to ttyS2, and ttyS3 to ttyUSB0. ttySLG0 is the card model. */
function qemuArguments(kernel: string, initramfs: string): string[] {
  // deno-fmt-ignore
  return [
    "-nodefaults", "-no-user-config", "-nic", "none", "-display", "none", "-no-reboot",
    "-accel", "tcg", "-cpu", "Nehalem", "-m", String(MEGABYTES), ...cardArguments("ram", MEGABYTES),
    "-kernel", join(kernel, "vmlinuz"), "-initrd", initramfs,
    // The card model raises the interrupt line that the BIOS gave it, so Linux must not move that.
    "-append", "console=ttyS0 loglevel=1 panic=-1 acpi_irq_nobalance 8250.nr_uarts=5 linegate.guest=1",
    "-chardev", "stdio,id=console,signal=off",
    "-chardev", "socket,id=s1,path=cable1,server=on,wait=off",
    "-chardev", "socket,id=s2,path=cable1",
    // QEMU's multiplexer turns the bytes 01 62 into a break.
    "-chardev", "socket,id=s3,path=cable2,server=on,wait=off,mux=on",
    "-chardev", "socket,id=usb,path=cable2",
    "-device", "isa-serial,index=0,chardev=console",
    "-device", "isa-serial,index=1,chardev=s1",
    "-device", "isa-serial,index=2,chardev=s2,irq=5",
    "-device", "isa-serial,index=3,chardev=s3,irq=7",
    "-usb", "-device", "usb-serial,chardev=usb,port=1,always-plugged=on,serial=LG0001",
  ];
}

async function guestPasses(): Promise<boolean> {
  const kernel = fetchKernel();
  using scratch = scratchFolder();
  const initramfs = await buildInitramfs(scratch.path, kernel, Deno.args);
  const memory = createMemoryFile(join(scratch.path, "ram"), MEGABYTES);
  const qemu = spawn("qemu-system-x86_64", qemuArguments(kernel, initramfs), {
    cwd: scratch.path,
    stdio: ["ignore", "pipe", "inherit", "pipe", "pipe"],
    timeout: LIMIT_MS,
  });
  using _card = plugCardIn(memory, qemu.stdio[3], qemu.stdio[4]);
  let output = "";
  for await (const bytes of qemu.stdout) {
    output += bytes;
    await Deno.stdout.write(bytes);
  }
  return /^guest tests ended with 0\s/m.test(output);
}

Deno.exit(await guestPasses() ? 0 : 1);
