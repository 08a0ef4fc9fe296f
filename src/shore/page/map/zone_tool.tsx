import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { reasonOf, request } from "../data/api";
import type { KeepOut, Place, ZoneSet } from "../data/model";
import { useDraft } from "../data/storage";
import { IconButton } from "../widgets/icons";
import { Field } from "../widgets/inputs";
import { ToolPanel, type ToolProps, useSketch } from "./tool";
import { ZoneHolders } from "./zone_list";

interface ZoneDraft {
  /** Missing until the user has changed something. `replaces` is the digest of the zones that were in force then. */
  edited?: ZoneSet & { replaces: string };
  /** The zone that clicks add corners to: the operating area, or the index of a keep-out zone. */
  chosen?: "area" | number;
}

function freeName(taken: KeepOut[]): string {
  for (let number = 1; ; number++) if (!taken.some(({ name }) => name === `zone ${number}`)) return `zone ${number}`;
}

function ZoneRow(props: {
  title: string;
  corners: Place[];
  isChosen: boolean;
  choose: () => void;
  undo: () => void;
  remove: () => void;
  children?: VNode;
}): VNode {
  const { title, corners, isChosen } = props;
  return (
    <div class="stack line" role="group" aria-label={title}>
      {props.children}
      <div class="row">
        <span class={`grow ${corners.length < 3 ? "trouble" : "quiet"}`}>
          {corners.length < 3 ? "Click at least three corners" : `${corners.length} corners`}
        </span>
        {isChosen ? (
          <button class="small" disabled={corners.length === 0} onClick={props.undo}>
            Undo
          </button>
        ) : (
          <button class="small" onClick={props.choose}>
            Change
          </button>
        )}
        <IconButton icon="close" label={`Remove ${title}`} onClick={props.remove} />
      </div>
    </div>
  );
}

/** Draws the operating area and the keep-out zones, and sends them to all boats. */
export function ZoneTool({ fleetMap, scene, close }: ToolProps): VNode {
  const inForce = scene.store.get("zones");
  const [{ edited, chosen }, change, discard] = useDraft<ZoneDraft>("zones", {});
  const [outcome, setOutcome] = useState<{ isSending?: boolean; refusal?: string }>({});
  const shown = edited ?? {
    area: inForce?.area ?? [],
    keep_outs: inForce?.keep_outs ?? [],
    replaces: inForce?.digest ?? "",
  };
  const { area, keep_outs } = shown;
  const edit = (members: Partial<ZoneSet>, next?: ZoneDraft["chosen"]): void => {
    setOutcome({});
    change({ edited: { ...shown, ...members }, chosen: next });
  };
  const changed = (index: number, members: Partial<KeepOut>): Partial<ZoneSet> => ({
    keep_outs: keep_outs.map((zone, at) => (at === index ? { ...zone, ...members } : zone)),
  });
  const corners = (chosen === "area" ? area : keep_outs[chosen ?? -1]?.corners) ?? [];
  const setCorners = (places: Place[]): void => {
    if (chosen !== undefined) edit(chosen === "area" ? { area: places } : changed(chosen, { corners: places }), chosen);
  };
  useSketch(fleetMap, {
    zones: edited,
    handles: corners,
    onClick: (place) => setCorners([...corners, place]),
    onDrag: (index, place) => setCorners(corners.map((corner, at) => (at === index ? place : corner))),
  });
  const row = (which: "area" | number): { isChosen: boolean; choose: () => void; undo: () => void } => ({
    isChosen: chosen === which,
    choose: () => change({ chosen: which }),
    undo: () => setCorners(corners.slice(0, -1)),
  });
  const send = (): void => {
    setOutcome({ isSending: true });
    request("/api/zones", "POST", shown).then(
      () => {
        discard();
        setOutcome({});
      },
      (error: unknown) => setOutcome({ refusal: reasonOf(error) }),
    );
  };
  const cancel = (): void => {
    discard();
    close();
  };
  const isComplete = (area.length === 0 || area.length > 2) && keep_outs.every((zone) => zone.corners.length > 2);
  const isOutdated = inForce && shown.replaces !== inForce.digest && !outcome.isSending;
  const actions = (
    <>
      {(isOutdated || outcome.refusal) && (
        <p class="problem" role="alert">
          {isOutdated ? "The zones have been changed since you began." : `Refused: ${outcome.refusal}`}
        </p>
      )}
      {isOutdated && <button onClick={discard}>Start from the new zones</button>}
      <button class="primary" disabled={!inForce || !isComplete || isOutdated || outcome.isSending} onClick={send}>
        Send to all boats
      </button>
    </>
  );
  return (
    <ToolPanel title="Zones" close={cancel} actions={actions}>
      {!inForce && <p class="problem">The station keeps no zones: Supervisors.Zones does not run there.</p>}
      <h2>Operating area</h2>
      {area.length > 0 || chosen === "area" ? (
        <ZoneRow title="the operating area" corners={area} {...row("area")} remove={() => edit({ area: [] })} />
      ) : (
        <button onClick={() => change({ chosen: "area" })}>Draw the operating area</button>
      )}
      <h2>Keep-out zones</h2>
      {keep_outs.map((zone, index) => (
        <ZoneRow
          key={index}
          title={`keep-out zone ${index + 1}`}
          corners={zone.corners}
          {...row(index)}
          remove={() => edit({ keep_outs: keep_outs.filter((_, at) => at !== index) })}
        >
          <Field label="Name" value={zone.name} set={(name) => edit(changed(index, { name }), chosen)} />
        </ZoneRow>
      ))}
      <button
        onClick={() =>
          edit({ keep_outs: [...keep_outs, { name: freeName(keep_outs), corners: [] }] }, keep_outs.length)
        }
      >
        Add a keep-out zone
      </button>
      <h2>Boats</h2>
      {edited ? <p class="quiet">Your changes are not sent yet.</p> : <ZoneHolders boats={inForce?.boats ?? []} />}
      {inForce?.digest && !edited && (
        <p class="quiet">
          Save them for <a href="/api/zones/zones.ini">fleet.ini</a> or for <a href="/api/zones/zones.kml">Neptus</a>.
        </p>
      )}
    </ToolPanel>
  );
}
