import type { VNode } from "preact";

import { abort, dismissUnsent, unsentAborts } from "../data/aborts";
import { formatDuration, formatTime } from "../data/format";
import { live } from "../data/live";

function Banner(props: { to: string; text: string; mayCommand: boolean; dismiss: () => void }): VNode {
  return (
    <div class="banner error" role="alert">
      <span>
        <b>Abort to {props.to}</b> {props.text}
      </span>
      {props.mayCommand && (
        <>
          <button class="small" onClick={() => abort(props.to)}>
            Send again
          </button>
          <button class="small" onClick={props.dismiss}>
            Dismiss
          </button>
        </>
      )}
    </div>
  );
}

/** A banner for each Abort that is not known to have reached its boat. An Abort is given a moment to arrive first. */
export function UndeliveredAborts({ mayCommand }: { mayCommand: boolean }): VNode {
  const unsent = unsentAborts().filter(({ atMs }) => Math.abs(Date.now() - atMs) > 1500);
  const undelivered = live.fleet.all("abort").filter(({ state, time }) => state !== "sent" || live.now() - time > 2);
  return (
    <div class="banners" role="group" aria-label="Undelivered Aborts">
      {unsent.map((one) => (
        <Banner
          key={one.to}
          to={one.to}
          text={`of ${formatDuration((Date.now() - one.atMs) / 1000)} ago is not delivered: ${one.why || "the station does not answer"}.`}
          mayCommand={mayCommand}
          dismiss={() => dismissUnsent(one)}
        />
      ))}
      {undelivered.map(({ id, to, time, user, state, info }) => (
        <Banner
          key={id}
          to={to}
          text={`by ${user} at ${formatTime(time)} ${state === "sent" ? "is not delivered yet" : `is not delivered: ${info}`}. The boat may still be armed.`}
          mayCommand={mayCommand}
          dismiss={() => live.remove(`/api/aborts/${id}`)}
        />
      ))}
    </div>
  );
}
