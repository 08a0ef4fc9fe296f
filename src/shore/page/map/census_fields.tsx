import type { VNode } from "preact";

import type { Place } from "../data/model";
import { Field } from "../widgets/inputs";

/** What a census has beyond a hunt, as the user has drawn and typed it. */
export interface CensusSettings {
  hotSpots: Place[];
  marksHotSpots: boolean;
  shore: string;
  fadeHours: string;
}

export function CensusFields(props: {
  terms: CensusSettings;
  change: (terms: Partial<CensusSettings>) => void;
}): VNode {
  const { terms, change } = props;
  const count = terms.hotSpots.length;
  return (
    <>
      <div class="row">
        <p class="quiet grow">
          {terms.marksHotSpots ? "Click where fish are likely." : `${count || "No"} hot spot${count === 1 ? "" : "s"}`}
        </p>
        <button
          class="small"
          aria-pressed={terms.marksHotSpots}
          onClick={() => change({ marksHotSpots: !terms.marksHotSpots })}
        >
          Mark hot spots
        </button>
        <button
          class="small"
          aria-label="Remove the last hot spot"
          disabled={count === 0}
          onClick={() => change({ hotSpots: terms.hotSpots.slice(0, -1) })}
        >
          Remove
        </button>
      </div>
      <div class="row even">
        <Field
          label="Weight of shores"
          placeholder="3"
          value={terms.shore}
          set={(shore) => change({ shore })}
          isNumber
        />
        <Field
          label="Effort fades in, h"
          placeholder="4"
          value={terms.fadeHours}
          set={(fadeHours) => change({ fadeHours })}
          isNumber
        />
      </div>
    </>
  );
}
