// The list of the exercises that have graders, which the engine supplies.

import type { Bytes } from "./bytes.ts";
import { make } from "./dom.ts";
import { Engine } from "./engine.ts";
import type { EngineEvent } from "./protocol.ts";

export function listExercises(list: HTMLSelectElement, code: Bytes): void {
  let group: HTMLOptGroupElement | undefined;
  function hear(event: EngineEvent): void {
    if (event.kind !== "shown") return;
    const [, value = "", section = "", names = ""] = event.fields;
    if (group?.label !== `§${section}`) list.append((group = make("optgroup", { label: `§${section}` })));
    group.append(make("option", { value }, `${value} ${names}`));
  }
  new Engine(code, { hear, changed: () => {} }).start({ kind: "exercises" });
}
