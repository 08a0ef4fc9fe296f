import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { systemPath, useLoad } from "../data/api";
import { live, wereAccepted } from "../data/live";
import type { ImcMessage } from "../data/model";
import { LoadStatus } from "../widgets/indicators";
import { Checkbox } from "../widgets/inputs";
import { TableHead } from "./table_head";

interface Queue {
  type: string;
  rule: string;
  waiting: number;
  sent: number;
  replaced: number;
  dropped: number;
  expired: number;
  failed: number;
}

export function Queues({ from, to, mayCommand }: { from: string; to: string; mayCommand: boolean }): VNode {
  const status = useLoad<ImcMessage<{ queues: ImcMessage<Queue>[]; refused: string }>>(
    `${systemPath(from, "links")}?peer=${encodeURIComponent(to)}`,
    3,
  );
  const priorityOf = (queue: Queue): number => Number(/priority (\d+)/.exec(queue.rule)?.[1] ?? 0);
  const queues = (status.data?.fields.queues ?? []).map(({ fields }) => fields).filter((queue) => queue.rule);
  const refused = status.data?.fields.refused.split(";").filter((item) => item && !item.endsWith("=0")) ?? [];
  const [saves, setSaves] = useState(false);
  // The field is rebuilt after each refusal, so that it does not keep showing the refused priority.
  const [refusals, setRefusals] = useState<Record<string, number>>({});
  const setRule = (type: string, rule: string): void =>
    void live.order(from, "link-rule", { peer: to, type, rule, save: saves }).then((orders) => {
      if (!wereAccepted(orders)) setRefusals((counts) => ({ ...counts, [type]: (counts[type] ?? 0) + 1 }));
      status.reload();
    });
  return (
    <section class="card" aria-label={`From ${from}`}>
      <div class="row">
        <h2 class="grow">
          {from} → {to}
        </h2>
        {mayCommand && (
          <Checkbox on={saves} set={setSaves}>
            Keep after a restart
          </Checkbox>
        )}
      </div>
      <LoadStatus of={status} />
      <table class={status.isStale ? "stale" : ""}>
        <TableHead words={["Type", "Priority"]} numbers={["Waiting", "Sent", "Replaced", "Dropped"]} />
        <tbody>
          {queues
            .sort((a, b) => a.type.localeCompare(b.type))
            .map((queue) => {
              const dropped = queue.dropped + queue.expired + queue.failed;
              return (
                <tr key={queue.type}>
                  <td>
                    {queue.type}
                    <small>{queue.rule.replace(/^priority \d+, /, "")}</small>
                  </td>
                  <td class="rule">
                    <input
                      key={`${priorityOf(queue)} ${refusals[queue.type]}`}
                      class="priority"
                      inputMode="numeric"
                      aria-label={`Priority of ${queue.type}`}
                      title="0 to 100; empty gives the usual rule back"
                      disabled={!mayCommand}
                      defaultValue={String(priorityOf(queue))}
                      onChange={({ currentTarget: { value } }) => setRule(queue.type, value && `priority ${value}`)}
                    />
                    {saves && (
                      <button
                        class="small"
                        aria-label={`Keep ${queue.type}`}
                        onClick={() => setRule(queue.type, `priority ${priorityOf(queue)}`)}
                      >
                        Keep
                      </button>
                    )}
                  </td>
                  <td class="number">{queue.waiting}</td>
                  <td class="number">{queue.sent}</td>
                  <td class="number">{queue.replaced}</td>
                  <td
                    class={`number ${dropped > 0 ? "warn" : ""}`}
                    title={`${queue.expired} expired, ${queue.failed} failed`}
                  >
                    {dropped}
                  </td>
                </tr>
              );
            })}
        </tbody>
      </table>
      {refused.length > 0 && (
        <p class="quiet">
          Refused by {from}: {refused.join(", ")}
        </p>
      )}
    </section>
  );
}
