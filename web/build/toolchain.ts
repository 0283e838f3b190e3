// Finds a Rust toolchain that can make WebAssembly: one that has the target, or else one that has the
// standard library's source and a linker, as Debian's has.

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

export const TARGET = "wasm32-unknown-unknown";

export interface Toolchain {
  cargo: string;
  options: string[];
  variables: Record<string, string>;
}

const EXTENSION = process.platform === "win32" ? ".exe" : "";
const FOLDERS = (process.env.PATH ?? "").split(delimiter).filter(existsSync);

function ask(program: string, ...words: string[]): string {
  const { status, stdout } = spawnSync(program, words, { encoding: "utf8" });
  return status === 0 ? stdout.trim() : "";
}

function compilers(): string[] {
  const names = ask("rustup", "toolchain", "list").match(/^\S+/gm) ?? [];
  const onPath = FOLDERS.map((folder) => join(folder, `rustc${EXTENSION}`));
  return [...onPath, ...names.map((name) => ask("rustup", "which", "--toolchain", name, "rustc"))].filter(existsSync);
}

function linker(): string | undefined {
  const paths = FOLDERS.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  return paths.findLast((path) => /[/\\]wasm-ld(-\d+)?(\.exe)?$/.test(path));
}

function toolchain(rustc: string, options: string[] = [], variables = {}): Toolchain {
  return { cargo: join(dirname(rustc), `cargo${EXTENSION}`), options, variables: { RUSTC: rustc, ...variables } };
}

export function findToolchain(): Toolchain {
  const minor = (text: string): number => Number(/(?:rustc |rust-version = ")1\.(\d+)/.exec(text)?.[1]);
  const needed = minor(readFileSync(new URL("../../Cargo.toml", import.meta.url), "utf8"));
  const recent = compilers().filter((rustc) => minor(ask(rustc, "--version")) >= needed);

  const ready = recent.find((rustc) => existsSync(ask(rustc, "--print", "target-libdir", "--target", TARGET)));
  if (ready) return toolchain(ready);

  const hasSource = (rustc: string): boolean =>
    existsSync(join(ask(rustc, "--print", "sysroot"), "lib/rustlib/src/rust/library"));
  const [withSource, wasmLinker] = [recent.find(hasSource), linker()];
  if (withSource && wasmLinker) {
    const variables = { RUSTC_BOOTSTRAP: "1", CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: wasmLinker };
    return toolchain(withSource, ["-Zbuild-std=std,panic_abort"], variables);
  }
  throw new Error(
    `The page needs Rust 1.${needed} or later, able to make WebAssembly. Install that in one of these ways:\n` +
      `  rustup target add ${TARGET}\n` +
      "  apt-get install rustc-web cargo-web rust-web-src lld-22    (on Debian)",
  );
}
