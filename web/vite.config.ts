import { defineConfig } from "vite";
import { viteSingleFile } from "vite-plugin-singlefile";
import { engine } from "./build/engine.ts";

export default defineConfig({ plugins: [engine(), viteSingleFile()], build: { modulePreload: false } });
