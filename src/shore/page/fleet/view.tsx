import type { VNode } from "preact";

import type { Agreement } from "../data/model";
import type { Light, Scene } from "../data/scene";
import { TableHead } from "../links/table_head";
import { Lamp } from "../widgets/indicators";

const parts = ["chart", "sheet", "zones", "configuration"] as const;

const verdicts: Record<Agreement["verdict"], [Light, string]> = {
  unknown: ["unknown", "not known"],
  agrees: ["normal", "agrees"],
  disagrees: ["error", "disagrees"],
  no_digests: ["fault", "sends no digests"],
  alone: ["normal", "the reference"],
};

function Row({ row }: { row: Agreement }): VNode {
  const [light, words] = verdicts[row.verdict];
  const isOld = !row.in_touch && row.verdict !== "unknown";
  return (
    <tr aria-label={row.name}>
      <td>{row.name}</td>
      <td>
        <Lamp light={row.in_touch ? light : "unknown"} /> {row.in_touch ? words : "out of reach"}
        {isOld && <span class="quiet">; shown as last heard</span>}
      </td>
      <td class="digest">{row.release || "–"}</td>
      {parts.map((part) => (
        <td key={part} class="digest">
          {row.differing.includes(part) ? <mark>{row.digests?.[part]}</mark> : (row.digests?.[part] ?? "–")}
        </td>
      ))}
    </tr>
  );
}

/** Each system's release and digests, and why any of them disagrees. */
export function FleetView({ scene, station }: { scene: Scene; station: string }): VNode {
  const rank = (row: Agreement): number => (row.name === station ? -1 : row.system);
  const rows = scene.store.all("agreement").sort((a, b) => rank(a) - rank(b));
  const releases = new Set(rows.map((row) => row.release).filter((release) => release));
  return (
    <div class="sheet">
      <section class="card">
        <h2>What each system holds</h2>
        {rows.length === 0 && <p class="quiet">Monitors.Agreement does not run on {station}.</p>}
        {rows
          .filter((row) => row.verdict === "disagrees")
          .map((row) => (
            <p key={row.system} class="problem" role="alert">
              {row.detail}.
            </p>
          ))}
        <div class="scroll">
          <table class="agreement">
            <TableHead
              words={["System", "Verdict", "Release", "Chart", "Tag sheet", "Zones", "Configuration"]}
              numbers={[]}
            />
            <tbody>
              {rows.map((row) => (
                <Row key={row.system} row={row} />
              ))}
            </tbody>
          </table>
        </div>
        {rows
          .filter((row) => row.changed_keys && !row.differing.includes("configuration"))
          .map((row) => (
            <p key={row.system} class="quiet">
              On {row.name}, {row.changed_keys}.
            </p>
          ))}
        {releases.size > 1 && <p class="quiet">The releases differ. That alone keeps no boat from sailing.</p>}
        <p class="quiet">
          Boats must have the same chart, tag sheet and zones. Each system has a configuration of its own, so those
          digests differ.
        </p>
      </section>
    </div>
  );
}
