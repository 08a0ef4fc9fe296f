import type { ComponentChildren, VNode } from "preact";
import { useErrorBoundary } from "preact/hooks";

import { reasonOf } from "../data/api";

/** Catches an error in one view, so that the rest of the page, and above all the Abort button, keeps working. */
export function ErrorBoundary({ children }: { children: ComponentChildren }): VNode {
  const [error, retry] = useErrorBoundary((thrown) => reportError(thrown)) as [unknown, () => void];
  if (!error) return <>{children}</>;
  return (
    <div class="banner error" role="alert">
      <span>This part of the page has failed: {reasonOf(error)}</span>
      <button class="small primary" onClick={retry}>
        Try again
      </button>
    </div>
  );
}
