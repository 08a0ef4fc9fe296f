import type { VNode } from "preact";

import type { Board } from "../board";
import { clock, isStale, span } from "../format";
import { live } from "../live";
import type { Hunt, Order, System } from "../model";
import type { Scene } from "../scene";
import { Swatch } from "../widgets";

export const huntsOf = (board: Board): Hunt[] => board.get("hunts") ?? [];

const isIn = (hunt: Hunt, boat: System): boolean =>
  hunt.boats.some(({ name, takes_part }) => takes_part && name === boat.name);

/** The one that the boat is in. */
export const huntOf = (board: Board, boat: System): Hunt | undefined => huntsOf(board).find((hunt) => isIn(hunt, boat));

/** To its boats that are in reach, which pass it on. With none in reach, the station keeps it for them. */
export function changeHunt(board: Board, hunt: Hunt, changes: object): Promise<Order[]> {
  const members = board.systems("boat").filter((boat) => hunt.boats.some(({ name }) => name === boat.name));
  const hunting = members.filter((boat) => isIn(hunt, boat));
  const addressees = hunting.length > 0 ? hunting : members;
  const inReach = addressees.filter((boat) => boat.link?.path !== "");
  const names = (inReach.length > 0 ? inReach : addressees).map(({ name }) => name);
  return live.order(names, "change-hunt", { hunt: hunt.id, ...changes });
}

function endOf({ ends, go_home }: Hunt, now: number): string {
  if (ends === null) return "It has no end";
  if (ends <= now) return `Its time was up at ${clock(ends)} UTC`;
  return `Ends at ${clock(ends)} UTC, in ${span(ends - now)}; the boats then ${go_home ? "sail home" : "wait"}`;
}

function BoatRow({ scene, hunt, boat }: { scene: Scene; hunt: Hunt; boat: System }): VNode {
  const member = hunt.boats.find(({ name }) => name === boat.name);
  const mayJoin = scene.mayCommand && (hunt.ends === null || hunt.ends > scene.now);
  const verb = member ? "Rejoin" : "Join";
  const hasOwnEnd = member && Math.abs((member.ends ?? 0) - (hunt.ends ?? 0)) > 5;
  return (
    <div class={`row ${isStale(boat, boat.heard, scene.now) ? "stale" : ""}`}>
      <Swatch id={boat.id} />
      <span class="grow doing">{boat.name}</span>
      {!member?.takes_part && mayJoin ? (
        <button
          class="small"
          aria-label={`${verb} with ${boat.name}`}
          onClick={() => void live.order(boat.name, "join-hunt", { hunt: hunt.id })}
        >
          {verb}
        </button>
      ) : !member?.takes_part ? (
        <span class="quiet">not in it</span>
      ) : member.is_behind ? (
        <span class="trouble">lacks the last change</span>
      ) : (
        <span class="quiet">{!hasOwnEnd ? "in it" : member.ends ? `until ${clock(member.ends)}` : "with no end"}</span>
      )}
    </div>
  );
}

/** Each hunt of the fleet, with who is in it. */
export function HuntList({ scene, change }: { scene: Scene; change: (id: string) => void }): VNode {
  return (
    <>
      {huntsOf(scene.board).map((hunt) => (
        <section key={hunt.id} class="stack" aria-label={`Hunt for ${hunt.tags.join(", ")}`}>
          <div class="row">
            <h2 class="grow">Hunt for {hunt.tags.join(", ")}</h2>
            {scene.mayCommand && (
              <button class="small" onClick={() => change(hunt.id)}>
                Change
              </button>
            )}
          </div>
          <p class="quiet">{endOf(hunt, scene.now)}.</p>
          {scene.board.systems("boat").map((boat) => (
            <BoatRow key={boat.id} scene={scene} hunt={hunt} boat={boat} />
          ))}
        </section>
      ))}
    </>
  );
}
