import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext } from "preact/hooks";

const Staleness = createContext(false);

/** Whether what a component shows may no longer be so. */
export const useIsStale = (): boolean => useContext(Staleness);

/** Greys what it holds, where no lamp is then green. It adds no box to the layout. */
export function Stale({ when, children }: { when: boolean; children: ComponentChildren }): VNode {
  const isStale = useIsStale() || when;
  return (
    <Staleness.Provider value={isStale}>
      <div class={`contents ${when ? "stale" : ""}`}>{children}</div>
    </Staleness.Provider>
  );
}
