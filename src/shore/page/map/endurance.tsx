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

/** How long the fleet can go on, and when somebody must next be at the quay. */
export function Endurance({ hunt }: { hunt: Hunt }): VNode | null {
  if (hunt.endurance_s === null) return null;
  const [next] = hunt.boats
    .flatMap(({ name, takes_part, turn_s }) => (takes_part && turn_s !== null ? [{ name, turn_s }] : []))
    .sort((one, other) => one.turn_s - other.turn_s);
  return (
    <p class="quiet">
      Without fresh batteries the fleet can go on for {formatDuration(hunt.endurance_s)}.
      {next && ` The next to turn for home is ${next.name}, in about ${formatDuration(next.turn_s)}.`}
    </p>
  );
}
