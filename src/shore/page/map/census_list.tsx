import type { VNode } from "preact";

import { censusIsRunning, titleOf } from "../data/census";
import { fixed, formatDuration } from "../data/format";
import type { Census, CensusFinding, Place } from "../data/model";
import type { Scene } from "../data/scene";
import { useTabState } from "../data/storage";
import { fishDetails, fishLabel } from "../data/tags";

type Props = { scene: Scene; show: (place: Place) => void };

function detailOf({ heard, located, given_up, sigma_m }: CensusFinding, now: number): string {
  if (located) return `± ${fixed(2 * (sigma_m ?? 0))} m, ${formatDuration(now - located)} ago`;
  return heard ? `${formatDuration(now - heard)} ago${given_up ? "; tried in vain" : ""}` : "";
}

function Group(props: Props & { name: string; findings: CensusFinding[]; count?: number }): VNode | null {
  const { scene, findings, count = findings.length } = props;
  if (count === 0) return null;
  return (
    <ul class="census-group" aria-label={props.name}>
      <li class="quiet">{props.name}</li>
      {findings.map((finding) => {
        const { tag, lat, lon } = finding;
        return (
          <li key={tag}>
            <button
              class="bare"
              title={fishDetails(scene.store, tag)}
              disabled={lat === undefined}
              onClick={() => lat !== undefined && lon !== undefined && props.show({ lat, lon })}
            >
              <b class="grow">{fishLabel(scene.store, tag)}</b>
              <span class="quiet">{detailOf(finding, scene.now)}</span>
            </button>
          </li>
        );
      })}
      {count > findings.length && <li class="quiet">and {count - findings.length} more</li>}
    </ul>
  );
}

function Results({ census, ...props }: Props & { census: Census }): VNode {
  const having = (state: CensusFinding["state"]): CensusFinding[] =>
    census.findings.filter((finding) => finding.state === state);
  const [located, heard] = [having("located"), having("heard")];
  return (
    <>
      <p role="status">
        <b>{located.length}</b> located, <b>{heard.length}</b> only heard
        {census.not_found > 0 && (
          <>
            , <b>{census.not_found}</b> not found
          </>
        )}
      </p>
      <p class="row quiet">
        Listened to: none <span class="census-scale grow" /> well
      </p>
      <Group {...props} name="Heard, not located" findings={heard} />
      <Group {...props} name="Located" findings={located} />
      <Group {...props} name="Not found" findings={having("not found")} count={census.not_found} />
    </>
  );
}

/** Who has been heard, located and not found in the census that runs, or in the last one. */
export function CensusList(props: Props): VNode | null {
  const [isOpen, setOpen] = useTabState<boolean>("last census");
  const census = props.scene.store.get("census");
  if (!census) return null;
  const isRunning = censusIsRunning(props.scene.store);
  const day = new Date(census.began * 1000).toISOString().slice(0, 10);
  return (
    <section class="stack" aria-label="Results of the census">
      {!isRunning && (
        <div class="row">
          <h2 class="grow" title={titleOf(census)}>
            Census of {day}
          </h2>
          <button class="small" aria-expanded={isOpen === true} onClick={() => setOpen(isOpen ? undefined : true)}>
            {isOpen ? "Hide" : "Show"}
          </button>
        </div>
      )}
      {(isRunning || isOpen) && <Results {...props} census={census} />}
    </section>
  );
}
