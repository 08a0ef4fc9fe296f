import { reasonOf, request } from "./api";
import { tabState } from "./kept";
import { live } from "./live";

/** An Abort of this tab that the station has not listed. From there on the station keeps it in sight. */
export interface UnsentAbort {
  to: string;
  atMs: number;
  /** The last order that was listed before it, if any list had come. */
  after?: number;
  why: string;
}

const shelf = "unsent aborts";
/** Enough for the station's task to restart. A later Abort would come as a surprise. */
const retriesForMs = 10_000;

function isListed({ to, after }: UnsentAbort): boolean {
  const names = to === "all" ? live.fleet.systems("boat").map(({ name }) => name) : [to];
  const aborts = live.fleet.all("order").filter(({ id, text }) => text === "abort" && id > (after ?? Infinity));
  return names.length > 0 && names.every((name) => aborts.some((order) => order.to === name));
}

const stored = (): UnsentAbort[] => tabState.get<UnsentAbort[]>(shelf) ?? [];

export function dismissUnsent(abort: UnsentAbort): void {
  tabState.set(
    shelf,
    stored().filter((each) => each !== abort),
  );
}

export function unsentAborts(): UnsentAbort[] {
  stored().filter(isListed).forEach(dismissUnsent);
  return stored();
}

/** The stream has a connection of its own, where it cannot queue behind downloads. The usual way backs it up. */
export function abort(to: string): void {
  live.send({ do: "abort", to });
  const after = live.time > 0 ? Math.max(0, ...live.fleet.all("order").map(({ id }) => id)) : undefined;
  const unsent: UnsentAbort = { to, atMs: Date.now(), after, why: "" };
  tabState.set(shelf, [...stored().filter((each) => to !== "all" && each.to !== to), unsent]);
  const ordersBefore = live.ordersGiven;
  const post = (): void => {
    if (!unsentAborts().includes(unsent)) return;
    request("/api/orders", "POST", { to, order: "abort" }).then(
      () => dismissUnsent(unsent),
      (error: unknown) => {
        unsent.why = reasonOf(error);
        if (Date.now() - unsent.atMs < retriesForMs) setTimeout(() => live.ordersGiven === ordersBefore && post(), 500);
      },
    );
  };
  setTimeout(post, 400);
}
