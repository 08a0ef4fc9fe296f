import { reasonOf, request } from "./api";
import { live } from "./live";
import { tabState } from "./storage";

/** An Abort from this tab that is not yet in the station's list of orders. Once it is, the station tracks it. */
export interface UnsentAbort {
  to: string;
  atMs: number;
  /** The id of the newest order when the Abort was given. Undefined if the station had sent nothing yet. */
  after?: number;
  why: string;
}

const storageKey = "unsent aborts";
/** Long enough for the station's task to restart. An Abort delivered any later would surprise the operator. */
const retriesForMs = 10_000;

function isListed({ to, after }: UnsentAbort): boolean {
  const names = to === "all" ? live.fleet.systems("boat").map(({ name }) => name) : [to];
  const aborts = live.fleet.all("order").filter(({ id, text }) => text === "abort" && id > (after ?? Infinity));
  return names.length > 0 && names.every((name) => aborts.some((order) => order.to === name));
}

const stored = (): UnsentAbort[] => tabState.get<UnsentAbort[]>(storageKey) ?? [];

export function dismissUnsent(abort: UnsentAbort): void {
  tabState.set(
    storageKey,
    stored().filter((each) => each !== abort),
  );
}

export function unsentAborts(): UnsentAbort[] {
  stored().filter(isListed).forEach(dismissUnsent);
  return stored();
}

/** Sends it on the WebSocket, where it cannot queue behind downloads. If it is not listed soon, tries HTTP too. */
export function abort(to: string): void {
  live.send({ do: "abort", to });
  const after = live.time > 0 ? Math.max(0, ...live.fleet.all("order").map(({ id }) => id)) : undefined;
  const unsent: UnsentAbort = { to, atMs: Date.now(), after, why: "" };
  tabState.set(storageKey, [...stored().filter((each) => to !== "all" && each.to !== to), unsent]);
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
