import type { VNode } from "preact";

import { useLoad } from "../data/api";
import { formatTime } from "../data/format";
import { LoadStatus } from "../widgets/indicators";

export function Traffic({ peer }: { peer: string }): VNode {
  const log = useLoad<string>("/api/traffic", 3);
  const rows = (log.data ?? "").split("\n").map((line) => line.split(","));
  return (
    <section class="card">
      <div class="row">
        <h2 class="grow">Traffic log</h2>
        <a href="/api/traffic" download="link-traffic.csv">
          Its end as CSV
        </a>
      </div>
      <LoadStatus of={log} />
      <div class="scroll">
        <table aria-label="Traffic log">
          <tbody>
            {rows
              .filter((row) => row[2] === peer)
              .reverse()
              .slice(0, 100)
              .map(([time, , , direction, type, bytes], index) => (
                <tr key={index}>
                  <td>{formatTime(Number(time))}</td>
                  <td>{direction === "in" ? "← in" : "→ out"}</td>
                  <td>{type}</td>
                  <td class="number">{bytes} B</td>
                </tr>
              ))}
          </tbody>
        </table>
      </div>
    </section>
  );
}
