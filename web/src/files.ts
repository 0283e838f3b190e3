// The tabs above the editor and the buttons under it: new, open, save, close and links.

import { announce, downloadLink, find, make, reason } from "./dom.ts";
import { fromFragment, toFragment } from "./formats.ts";
import type { Instance } from "./instance.ts";
import { followArrows, select } from "./tabs.ts";
import type { Workspace } from "./workspace.ts";

const MOST_FILE_BYTES = 2 << 20;

export function showFileTabs(workspace: Workspace): void {
  const list = find("#files");
  const tabs = workspace.files.map(({ name }) =>
    make("button", { role: "tab", onclick: () => workspace.choose(name) }, name),
  );
  const hadFocus = list.contains(document.activeElement);
  const chosen = tabs[workspace.files.indexOf(workspace.current)];
  list.replaceChildren(...tabs);
  select(list, chosen);
  list.scrollLeft = (chosen?.offsetLeft ?? 0) - list.clientWidth / 2;
  if (hadFocus) chosen?.focus();
}

async function open(files: File[], workspace: Workspace, engine: Instance): Promise<void> {
  const remarks = [];
  for (const file of files) {
    try {
      if (file.size > MOST_FILE_BYTES) throw new Error(`it is larger than ${MOST_FILE_BYTES >> 20} MiB`);
      const name = workspace.add({ name: file.name, text: engine.decode(new Uint8Array(await file.arrayBuffer())) });
      if (name !== file.name) remarks.push(`Another ${file.name} is open, so this one is called ${name}.`);
    } catch (error) {
      remarks.push(`Cannot open ${file.name}: ${reason(error)}.`);
    }
  }
  announce("files", ...(remarks.length > 0 ? [remarks.join(" ")] : []));
}

function create(workspace: Workspace): void {
  const name = prompt("The name of the new file:", "untitled.scm")?.trim();
  if (!name) return;
  if (/[/\\]|^\.+$/.test(name)) announce("files", `${name} will not do as a name: a file here is in no folder.`);
  else workspace.add({ name, text: "" });
}

async function share(workspace: Workspace): Promise<void> {
  try {
    const program = workspace.program();
    const value = location.href.split("#")[0] + (await toFragment(program));
    const isCopied = await navigator.clipboard?.writeText(value).then(
      () => true,
      () => false,
    );
    const field = make("input", { value, readOnly: true, ariaLabel: "Link", onfocus: () => field.select() });
    const names = program.files.map((file) => file.name).join(", ");
    announce("link", isCopied ? `Copied a link to ${names}:` : `Copy this link to ${names}:`, field);
  } catch (error) {
    announce("link", reason(error));
  }
}

export async function followLink(workspace: Workspace): Promise<void> {
  if (!location.hash) return;
  try {
    workspace.receive(await fromFragment(location.hash));
    announce("link", "This program came in a link. It has not been run, and your own files are as they were.");
  } catch (error) {
    announce("link", reason(error));
  }
}

export function connectFiles(workspace: Workspace, engine: Instance): void {
  const chooser = find<HTMLInputElement>("#chooser");
  followArrows(find("#files"));
  find("#new").onclick = () => create(workspace);
  find("#open").onclick = () => chooser.click();
  chooser.onchange = () => open([...(chooser.files ?? [])], workspace, engine).then(() => (chooser.value = ""));
  find("#save").onclick = () => downloadLink(workspace.current.name, workspace.current.text).click();
  find("#close").onclick = (): void => {
    const { name, text } = workspace.current;
    if (!text.trim() || confirm(`Close ${name}? Its text will be gone from this page.`)) workspace.close();
  };
  find("#share").onclick = () => share(workspace);
  addEventListener("hashchange", () => void followLink(workspace));
}
