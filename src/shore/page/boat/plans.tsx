import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { reasonOf, request, systemPath, useLoad } from "../data/api";
import { live } from "../data/live";
import type { ImcMessage, Plan } from "../data/model";
import { LoadStatus } from "../widgets/indicators";
import { Checkbox } from "../widgets/inputs";
import type { TabProps } from "./tab";

export function PlansTab({ scene, system, edit, openTrial }: TabProps): VNode {
  const stored = useLoad<ImcMessage<{ plans_info: ImcMessage<{ plan_id: string }>[] }>>(
    systemPath(system.name, "plans"),
  );
  const [ignoresErrors, setIgnoresErrors] = useState(false);
  const names = stored.data?.fields.plans_info.map(({ fields }) => fields.plan_id) ?? [];
  const open = (name: string): void =>
    void request<Plan>(systemPath(system.name, "plans", name)).then(edit, (error: unknown) =>
      live.tell(reasonOf(error)),
    );
  const remove = (plan: string): void => {
    if (confirm(`Delete “${plan}” from ${system.name}?`))
      void live.order(system.name, "delete", { plan }).then(stored.reload);
  };
  return (
    <>
      <LoadStatus of={stored} />
      {stored.data && names.length === 0 && <p class="quiet">The boat has no stored plan.</p>}
      {names.map((plan) => (
        <div key={plan} class="row line" role="group" aria-label={plan}>
          <b class="grow">{plan}</b>
          {scene.mayCommand && (
            <>
              <button class="small" onClick={() => remove(plan)}>
                Delete
              </button>
              <button class="small" onClick={() => open(plan)}>
                Edit
              </button>
              <button
                class="small primary"
                onClick={() => void live.order(system.name, "start", { plan, ignore_errors: ignoresErrors })}
              >
                Start
              </button>
            </>
          )}
        </div>
      ))}
      {scene.mayCommand && names.length > 0 && (
        <Checkbox on={ignoresErrors} set={setIgnoresErrors}>
          Start although the boat reports errors
        </Checkbox>
      )}
      {scene.mayCommand && <button onClick={() => edit(undefined)}>Draw a new plan</button>}
      {scene.mayCommand && <button onClick={openTrial}>Sea trial</button>}
    </>
  );
}
