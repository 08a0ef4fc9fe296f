import { live } from "./live";
import type { Hunt, HuntState, Order, System } from "./model";
import type { TopicStore } from "./topic_store";

export const huntsOf = (store: TopicStore): Hunt[] => store.get("hunts") ?? [];

/** What the boat says of the hunt or census that it is sailing. */
export const huntStateOf = (store: TopicStore, { id, plan }: System): HuntState | undefined =>
  plan?.running && ["Hunt", "Census"].includes(plan.maneuver) ? store.get("HuntState", id)?.message.fields : undefined;

const isIn = (hunt: Hunt, boat: System): boolean =>
  hunt.boats.some(({ name, takes_part }) => takes_part && name === boat.name);

/** The hunt that the boat takes part in. */
export const huntOf = (store: TopicStore, boat: System): Hunt | undefined =>
  huntsOf(store).find((hunt) => isIn(hunt, boat));

/** Sends the change to the hunt's reachable boats, which pass it on. If there are none, the station sends it later. */
export function changeHunt(store: TopicStore, hunt: Hunt, changes: object): Promise<Order[]> {
  const members = store.systems("boat").filter((boat) => hunt.boats.some(({ name }) => name === boat.name));
  const hunting = members.filter((boat) => isIn(hunt, boat));
  const addressees = hunting.length > 0 ? hunting : members;
  const inReach = addressees.filter((boat) => boat.link?.path !== "");
  const names = (inReach.length > 0 ? inReach : addressees).map(({ name }) => name);
  return live.order(names, "change-hunt", { hunt: hunt.id, ...changes });
}
