// Compiles `web/engine`, and offers it to the page as the module `virtual:engine`: gzipped, in base 64.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import type { Plugin } from "vite";
import { findToolchain, TARGET } from "./toolchain.ts";

const ID = "virtual:engine";
const CRATE = fileURLToPath(new URL("../engine", import.meta.url));
/** The expander recurses, and the linker's usual 1 MiB is too little for the deepest forms that it takes. */
const STACK_BYTES = 4 << 20;

function compile(): Buffer {
  const { cargo, options, variables } = findToolchain();
  const flags = [`-Clink-arg=-zstack-size=${STACK_BYTES}`, `--remap-path-prefix=${homedir()}=~`];
  execFileSync(cargo, ["build", "--release", "--locked", "--target", TARGET, "--target-dir", "target", ...options], {
    cwd: CRATE,
    env: { ...process.env, ...variables, CARGO_ENCODED_RUSTFLAGS: flags.join("\x1f") },
    stdio: "inherit",
  });
  return readFileSync(join(CRATE, "target", TARGET, "release", "sicp_web.wasm"));
}

export function engine(): Plugin {
  return {
    name: "engine",
    resolveId: (id) => (id === ID ? ID : null),
    load: (id) => (id === ID ? `export default "${gzipSync(compile(), { level: 9 }).toString("base64")}"` : null),
  };
}
