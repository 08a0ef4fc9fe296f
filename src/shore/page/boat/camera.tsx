import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import { systemPath, useLoad } from "../data/api";
import { formatDuration } from "../data/format";
import { live } from "../data/live";
import type { System } from "../data/model";
import { type ParameterForm, valueIn } from "../data/parameter_form";
import { Select } from "../widgets/inputs";
import type { TabProps } from "./tab";

/** Requests the next picture only after the previous one has loaded, so a slow browser skips some. */
function Picture({ system, heard }: { system: System; heard: number }): VNode {
  const [shown, setShown] = useState({ heard, isLoaded: false });
  useEffect(
    () => void (shown.isLoaded && shown.heard !== heard && setShown({ heard, isLoaded: false })),
    [heard, shown],
  );
  const done = (): void => setShown({ ...shown, isLoaded: true });
  return (
    <img
      class="camera"
      alt="The camera's picture"
      src={`${systemPath(system.name, "picture")}?at=${shown.heard}`}
      onLoad={done}
      onError={done}
    />
  );
}

export function Camera({ scene, system, detail }: TabProps): VNode | null {
  const task = Object.values(detail.get("labels") ?? {}).find((label) => /camera/i.test(label));
  const form = useLoad<ParameterForm>(task && systemPath(system.name, "parameters", task));
  const picture = detail.get("picture");
  if (!task && !picture) return null;
  const names = valueIn(form.data, "Cameras")
    .split(",")
    .map((item) => item.split(":")[0]?.trim() ?? "");
  const selected = valueIn(form.data, "Selected");
  const select = (name: string): void =>
    void live.order(system.name, "set", { task, values: { Selected: name } }).then(form.reload);
  return (
    <>
      <fieldset disabled={!scene.mayCommand}>
        <Select
          label="Camera"
          value={selected}
          options={["", ...names]}
          textOf={(name) => name || (form.data ? "Off" : "Not known")}
          set={select}
        />
      </fieldset>
      {picture && (selected || !form.data) && (
        <figure class={scene.now - picture.heard > 10 ? "stale" : ""}>
          <Picture system={system} heard={picture.heard} />
          <figcaption>{formatDuration(scene.now - picture.heard)} old</figcaption>
        </figure>
      )}
    </>
  );
}
