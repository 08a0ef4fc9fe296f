import type { VNode } from "preact";

import { formatTime } from "../data/format";
import { changeHunt, huntsOf } from "../data/hunts";
import type { Hunt } from "../data/model";
import { useDraft } from "../data/storage";
import { detailsOf, HuntFields, type HuntSettings, isComplete, sketchOf, withCorner } from "./hunt_fields";
import { ToolPanel, type ToolProps, useSending, useSketch } from "./tool";

function ChangeForm({ fleetMap, scene, close: hide, hunt }: ToolProps & { hunt: Hunt }): VNode {
  const present: HuntSettings = {
    kind: hunt.kind,
    area: hunt.area,
    tags: hunt.tags.join(", "),
    interval: String(hunt.interval_s ?? ""),
    minutes: "",
    goesHome: hunt.go_home,
    hotSpots: hunt.hot_spots ?? [],
    marksHotSpots: false,
    shore: String(hunt.shore ?? ""),
    fadeHours: hunt.fade_s ? String(Number((hunt.fade_s / 3600).toFixed(2))) : "",
  };
  const [terms, change, discard] = useDraft(`hunt/${hunt.id}`, { ...present, isRedrawn: false });
  const { area, isRedrawn } = terms;
  const close = (): void => {
    discard();
    hide();
  };
  const { isSending, failures, send } = useSending(close);
  useSketch(
    fleetMap,
    sketchOf(terms, change, (corner) => (isRedrawn ? [...area, corner] : withCorner(area, corner))),
  );
  // Only what differs is sent, so that it cannot undo what someone else has changed meanwhile.
  const before = detailsOf(present);
  const changes = Object.entries(detailsOf(terms)).filter(([name, value]) =>
    name === "duration_s" ? terms.minutes.trim() !== "" : JSON.stringify(value) !== JSON.stringify(before[name]),
  );
  const actions = (
    <>
      {failures}
      <div class="row even">
        <button
          disabled={isSending || (hunt.ends !== null && hunt.ends <= scene.now)}
          onClick={() => send(changeHunt(scene.store, hunt, { duration_s: 1, go_home: terms.goesHome }))}
        >
          End it now
        </button>
        <button
          class="primary"
          disabled={!isComplete(terms) || changes.length === 0 || isSending}
          onClick={() => send(changeHunt(scene.store, hunt, Object.fromEntries(changes)))}
        >
          Change the {hunt.kind}
        </button>
      </div>
    </>
  );
  const end = {
    label: "Ends in, min; 0 for never",
    placeholder: hunt.ends ? `at ${formatTime(hunt.ends)} UTC` : "never",
  };
  return (
    <ToolPanel title={`Change the ${hunt.kind}`} close={close} actions={actions}>
      <HuntFields scene={scene} terms={terms} change={change} end={end}>
        {isRedrawn && area.length > 0 ? (
          <button class="small" onClick={() => change({ area: area.slice(0, -1) })}>
            Undo
          </button>
        ) : (
          <button class="small" disabled={isRedrawn} onClick={() => change({ area: [], isRedrawn: true })}>
            Draw anew
          </button>
        )}
      </HuntFields>
      <p class="quiet">
        The boats keep what they have searched, and{" "}
        {hunt.kind === "hunt" ? "stay with a fish whose tag is still wanted" : "what they have found"}. One that is out
        of reach gets the change when it is back.
      </p>
    </ToolPanel>
  );
}

export function ChangeHuntTool(props: ToolProps & { id: string }): VNode {
  const hunt = huntsOf(props.scene.store).find(({ id }) => id === props.id);
  if (hunt) return <ChangeForm {...props} hunt={hunt} />;
  return (
    <ToolPanel title="Change the hunt" close={props.close} actions={null}>
      <p class="quiet">The station does not know of this hunt now. It may be over.</p>
    </ToolPanel>
  );
}
