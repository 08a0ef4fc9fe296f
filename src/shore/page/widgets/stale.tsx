import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext } from "preact/hooks";

const Staleness = createContext(false);

/** Whether the component is inside a `Stale` whose data is out of date. */
export const useIsStale = (): boolean => useContext(Staleness);

/** Greys its children, and keeps their lamps from showing green. It adds no box to the layout. */
export function Stale({ when, children }: { when: boolean; children: ComponentChildren }): VNode {
  const isStale = useIsStale() || when;
  return (
    <Staleness.Provider value={isStale}>
      <div class={`contents ${when ? "stale" : ""}`}>{children}</div>
    </Staleness.Provider>
  );
}
