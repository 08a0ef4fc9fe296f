import type { VNode } from "preact";

import { formatDuration, threeDigits } from "../data/format";
import { live } from "../data/live";
import { isStale } from "../data/staleness";

/** A banner for each health rule that waits for an operator's approval. */
export function Approvals({ mayCommand }: { mayCommand: boolean }): VNode {
  const requests = live.fleet.systems().flatMap((system) => {
    const summary = live.fleet.get("HealthSummary", system.id)?.message.fields;
    const silence = isStale(system, system.heard, live.now()) && formatDuration(live.now() - (system.heard ?? 0));
    return (summary?.requests ?? []).map(({ fields }) => ({ name: system.name, silence, ...fields }));
  });
  return (
    <div class="banners">
      {requests.map(({ name, silence, id, rule, reactions, causes }) => (
        <div key={`${name} ${id}`} class="banner fault" role="alert">
          <span>
            <b>{name}</b> asks to <b>{reactions.trim().replace(/\n/g, ", ")}</b>, by the rule “{rule}”.{" "}
            {causes.map(({ fields }) => `${fields.path} is ${threeDigits(fields.value)}`).join("; ")}
            {silence && <span class="trouble error">It has been silent for {silence}</span>}
          </span>
          {mayCommand && (
            <>
              <button class="small primary" onClick={() => void live.order(name, "approve", { request: id })}>
                Approve
              </button>
              <button class="small" onClick={() => void live.order(name, "decline", { request: id })}>
                Decline
              </button>
            </>
          )}
        </div>
      ))}
    </div>
  );
}
