import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { coordinates } from "../data/format";
import { displaced } from "../data/geometry";
import { live } from "../data/live";
import type { Place } from "../data/model";
import { BoatChoice } from "./boat_choice";
import { ToolPanel, type ToolProps, useSending, useSketch } from "./tool";

const boxAround = (centre: Place): Place[] => [
  displaced(centre, 100, -100),
  displaced(centre, 100, 100),
  displaced(centre, -100, 100),
  displaced(centre, -100, -100),
];

export function TrialTool(props: ToolProps): VNode {
  const { fleetMap, boat, close } = props;
  const [chosen, setChosen] = useState<Place>();
  const centre = chosen ?? boat?.position;
  const { isSending, failures, send } = useSending(close);
  useSketch(fleetMap, {
    handles: chosen ? [chosen] : [],
    area: centre && boxAround(centre),
    onClick: setChosen,
    onDrag: (_, place) => setChosen(place),
  });
  const actions = (
    <>
      {failures}
      <button
        class="primary"
        disabled={!boat || isSending}
        onClick={() => boat && send(live.order(boat.name, "sea-trial", { ...chosen }))}
      >
        Start the trial
      </button>
    </>
  );
  return (
    <ToolPanel title="Sea trial" close={close} actions={actions}>
      <BoatChoice {...props} />
      <p>
        The boat runs to and fro for up to 20 minutes, at last at full throttle. It needs the whole box, 200 m across,
        to itself.
      </p>
      <p class="quiet">
        {chosen ? `Centre: ${coordinates(chosen)}` : "The box is where the boat lies. Click the map to move it."}
      </p>
    </ToolPanel>
  );
}
