import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { systemPath, useLoad } from "../data/api";
import { formatDuration } from "../data/format";
import { live } from "../data/live";
import type { Checklist, ImcMessage } from "../data/model";
import { Lamp, LoadStatus } from "../widgets/indicators";
import { Field } from "../widgets/inputs";
import { Stale, useIsStale } from "../widgets/stale";
import type { TabProps } from "./tab";

const states = [
  ["normal", "passed"],
  ["error", "failed"],
  ["unknown", "waits for you"],
  ["unknown", "testing"],
  ["fault", "overridden"],
] as const;

export function ChecklistTab({ scene, system }: TabProps): VNode {
  const asked = useLoad<ImcMessage<Checklist>>(systemPath(system.name, "checklist"), 5);
  const [note, setNote] = useState("");
  const heard = scene.store.get("Checklist", system.id);
  const isOld = useIsStale() || asked.isStale || asked.error !== undefined;
  const give = (action: string, item = ""): void =>
    void live.order(system.name, "checklist", { action, item, note: action === "override" ? note : "" });
  const testThrusters = (): void => {
    if (confirm(`The propellers of ${system.name} will turn. Is everyone clear of them?`)) give("test-thrusters");
  };
  if (!heard)
    return (
      <>
        <LoadStatus of={asked} />
        <p class="quiet">A boat has a checklist only where its task is enabled.</p>
      </>
    );
  const checklist = heard.message.fields;
  return (
    <Stale when={isOld}>
      <p class={checklist.ready && !isOld ? "good" : "problem"}>
        {isOld
          ? `Not known. This is how it stood ${formatDuration(scene.now - heard.heard)} ago.`
          : checklist.ready
            ? "Ready: plans may start."
            : "Not ready: no plan starts until all have passed."}
      </p>
      {checklist.items.map(({ fields: { name, state, detail } }) => (
        <div key={name} class="row line" role="group" aria-label={name}>
          <Lamp light={states[state]?.[0] ?? "unknown"} />
          <div class="grow">
            <b>{name}</b> <span class="quiet">{states[state]?.[1]}</span>
            <small>{detail}</small>
          </div>
          {scene.mayCommand && name === "thrusters" && state !== 3 && (
            <button class="small" onClick={testThrusters}>
              Test
            </button>
          )}
          {scene.mayCommand && name !== "thrusters" && state === 2 && (
            <button class="small primary" onClick={() => give("confirm", name)}>
              Confirm
            </button>
          )}
          {scene.mayCommand && state === 1 && (
            <button class="small" disabled={!note.trim()} onClick={() => give("override", name)}>
              Override
            </button>
          )}
        </div>
      ))}
      {scene.mayCommand && (
        <>
          <Field label="Note for the record, which an override needs" value={note} set={setNote} />
          <div class="row even">
            <button onClick={() => give("reset")}>Start over</button>
            <button disabled={!note.trim() || checklist.ready !== 0} onClick={() => give("override")}>
              Override all
            </button>
          </div>
        </>
      )}
    </Stale>
  );
}
