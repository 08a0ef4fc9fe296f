import type { VNode } from "preact";

import { titleOf } from "../data/census";
import { formatDuration, formatTime } from "../data/format";
import { huntsOf } from "../data/hunts";
import { live } from "../data/live";
import type { Hunt, System } from "../data/model";
import type { Scene } from "../data/scene";
import { isStale } from "../data/staleness";
import { Swatch } from "../widgets/indicators";
import { dutyOf, Endurance } from "./endurance";

function endOf({ ends, go_home }: Hunt, now: number): string {
  if (ends === null) return "It has no end";
  if (ends <= now) return `Its time was up at ${formatTime(ends)} UTC`;
  return `Ends at ${formatTime(ends)} UTC, in ${formatDuration(ends - now)}; the boats then ${go_home ? "sail home" : "wait"}`;
}

function BoatRow({ scene, hunt, boat }: { scene: Scene; hunt: Hunt; boat: System }): VNode {
  const member = hunt.boats.find(({ name }) => name === boat.name);
  const mayJoin = scene.mayCommand && (hunt.ends === null || hunt.ends > scene.now);
  const verb = !member ? "Join" : member.duty === "charged" ? "Release" : "Rejoin";
  const duty = member ? dutyOf(member) : "";
  const hasOwnEnd = member && Math.abs((member.ends ?? 0) - (hunt.ends ?? 0)) > 5;
  return (
    <div class={`row ${isStale(boat, boat.heard, scene.now) ? "stale" : ""}`}>
      <Swatch id={boat.id} />
      <span class="grow doing">{boat.name}</span>
      {duty && <span class={member?.duty === "home" ? "trouble" : "quiet"}>{duty}</span>}
      {!member?.takes_part && mayJoin ? (
        <button
          class="small"
          aria-label={`${verb} with ${boat.name}`}
          onClick={() => void live.order(boat.name, "join-hunt", { hunt: hunt.id })}
        >
          {verb}
        </button>
      ) : !member?.takes_part ? (
        <span class="quiet">not taking part</span>
      ) : member.is_behind ? (
        <span class="trouble">lacks the last change</span>
      ) : (
        <span class="quiet">
          {!hasOwnEnd ? "taking part" : member.ends ? `until ${formatTime(member.ends)}` : "with no end"}
        </span>
      )}
    </div>
  );
}

/** Each hunt of the fleet, with who is in it. */
export function HuntList({ scene, change }: { scene: Scene; change: (id: string) => void }): VNode {
  return (
    <>
      {huntsOf(scene.store).map((hunt) => (
        <section key={hunt.id} class="stack" aria-label={titleOf(hunt)}>
          <div class="row">
            <h2 class="grow">{titleOf(hunt)}</h2>
            {scene.mayCommand && (
              <button class="small" onClick={() => change(hunt.id)}>
                Change
              </button>
            )}
          </div>
          <p class="quiet">{endOf(hunt, scene.now)}.</p>
          <Endurance hunt={hunt} />
          {scene.store.systems("boat").map((boat) => (
            <BoatRow key={boat.id} scene={scene} hunt={hunt} boat={boat} />
          ))}
        </section>
      ))}
    </>
  );
}
