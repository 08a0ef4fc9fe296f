import type { VNode } from "preact";

import { huntsOf } from "../data/hunts";
import { live } from "../data/live";
import type { Hunt, Place } from "../data/model";
import { useDraft } from "../data/storage";
import { Swatch } from "../widgets/indicators";
import { Checkbox } from "../widgets/inputs";
import { detailsOf, HuntFields, isComplete, sketchOf, toggled } from "./hunt_fields";
import { ToolPanel, type ToolProps, useSending, useSketch } from "./tool";

/** Starts a hunt or a census. */
export function HuntTool({ fleetMap, scene, close: hide, kind }: ToolProps & { kind: Hunt["kind"] }): VNode {
  const boats = scene.store.systems("boat");
  const [terms, change, discard] = useDraft(kind, {
    kind,
    area: [] as Place[],
    tags: kind === "hunt" ? "" : "any",
    hotSpots: [] as Place[],
    marksHotSpots: false,
    shore: "",
    fadeHours: "",
    interval: "",
    minutes: "",
    goesHome: true,
    names: boats.filter((boat) => boat.position && boat.link?.path !== "").map(({ name }) => name),
  });
  const { area, names } = terms;
  const close = (): void => {
    discard();
    hide();
  };
  const { isSending, failures, send } = useSending(close);
  useSketch(
    fleetMap,
    sketchOf(terms, change, (corner) => [...area, corner]),
  );
  const leaving = huntsOf(scene.store)
    .flatMap((hunt) => hunt.boats.map((boat) => ({ ...boat, from: hunt.kind })))
    .filter((boat) => boat.takes_part && names.includes(boat.name));
  const actions = (
    <>
      {failures}
      <button
        class="primary"
        disabled={!isComplete(terms) || names.length === 0 || isSending}
        onClick={() => send(live.order(names, kind, detailsOf(terms)))}
      >
        Start the {kind}
      </button>
    </>
  );
  return (
    <ToolPanel title={kind === "hunt" ? "Hunt" : "Census"} close={close} actions={actions}>
      <HuntFields scene={scene} terms={terms} change={change} end={{ label: "Ends after, min", placeholder: "never" }}>
        <button class="small" disabled={area.length === 0} onClick={() => change({ area: area.slice(0, -1) })}>
          Undo
        </button>
      </HuntFields>
      <h2>Boats</h2>
      {boats.map(({ id, name }) => (
        <Checkbox key={id} on={names.includes(name)} set={() => change({ names: toggled(names, name) })}>
          <Swatch id={id} /> {name}
        </Checkbox>
      ))}
      {leaving.length > 0 && (
        <p class="quiet">
          This takes {leaving.map(({ name }) => name).join(", ")} out of a running {leaving[0]?.from}. To keep what it
          has searched, change that {leaving[0]?.from} instead.
        </p>
      )}
    </ToolPanel>
  );
}
