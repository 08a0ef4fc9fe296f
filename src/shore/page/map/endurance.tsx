import type { VNode } from "preact";

import { formatDuration } from "../data/format";
import type { Hunt, HuntBoat } from "../data/model";

/** What a boat's batteries mean for its part in the hunt; empty if there is nothing to say. */
export function dutyOf({ duty, takes_part, endurance_s }: HuntBoat): string {
  if (takes_part) return endurance_s === null ? "" : `${formatDuration(endurance_s)} left`;
  if (duty === "returning") return "going home";
  if (duty === "home") return "home, needs batteries";
  return duty === "charged" ? "charged" : "";
}

/** How long the fleet can go on. */
export function Endurance({ hunt }: { hunt: Hunt }): VNode | null {
  if (hunt.endurance_s === null || hunt.endurance_all_s === null) return null;
  const last = formatDuration(hunt.endurance_s);
  const first = formatDuration(hunt.endurance_all_s);
  return (
    <p class="quiet">
      Without fresh batteries the fleet can go on for {last}
      {first !== last && `; the first boat runs low in ${first}`}.
    </p>
  );
}
