import type { VNode } from "preact";

import { formatDuration } from "../data/format";
import type { ZoneHolder, Zones } from "../data/model";
import type { Scene } from "../data/scene";
import { Lamp } from "../widgets/indicators";

const words: Record<ZoneHolder["state"], string> = {
  has: "has them",
  waiting: "does not have them yet",
  refused: "has refused them",
  other: "does not have them",
  unable: "does not have them",
  unknown: "may not have them",
};

export function ZoneHolders({ boats }: { boats: ZoneHolder[] }): VNode {
  return (
    <>
      {boats.map(({ id, name, state, info }) => (
        <div key={id} class="row">
          <Lamp light={state === "has" ? "normal" : state === "waiting" || state === "unknown" ? "fault" : "error"} />
          <span class="grow">
            <b>{name}</b> {words[state]}
            {info && <small>{info}</small>}
          </span>
        </div>
      ))}
    </>
  );
}

function summaryOf({ area, keep_outs: { length } }: Zones): string {
  const parts = [
    area.length > 0 && "An operating area",
    length > 0 && `${length} keep-out zone${length > 1 ? "s" : ""}`,
  ];
  return parts.filter(Boolean).join(" and ") || "No zones";
}

/** The zones in short, and each boat that lacks them. It is hidden while neither the station nor a boat has any. */
export function ZoneList({ scene }: { scene: Scene }): VNode | null {
  const zones = scene.store.get("zones");
  if (!zones) return null;
  const isLacking = ({ state }: ZoneHolder): boolean =>
    state !== "has" && (zones.digest !== "" || (state !== "unknown" && state !== "unable"));
  const lacking = zones.boats.filter(isLacking);
  if (zones.digest === "" && lacking.length === 0) return null;
  return (
    <section class="stack" aria-label="Zones in force">
      <h2>Zones</h2>
      <p>
        {summaryOf(zones)}
        <small>
          {zones.sent ? `Sent by ${zones.author}, ${formatDuration(scene.now - zones.sent)} ago` : "As configured"}
        </small>
      </p>
      <p role="status">
        <b>{zones.boats.length - lacking.length}</b> of {zones.boats.length} boats have them
      </p>
      <ZoneHolders boats={lacking} />
    </section>
  );
}
