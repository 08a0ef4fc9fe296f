import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { ApiError, reasonOf, request } from "../data/api";

/** @param cause why the page has no session. */
export function Login({ cause }: { cause: unknown }): VNode {
  const refusal = cause instanceof ApiError ? cause : undefined;
  const firstProblem = refusal?.status === 401 ? "" : reasonOf(cause);
  const [problem, setProblem] = useState(location.hash === "#used" ? "That link no longer works." : firstProblem);
  const submit = (event: Event): void => {
    event.preventDefault();
    request("/login", "POST", Object.fromEntries(new FormData(event.currentTarget as HTMLFormElement))).then(
      () => location.reload(),
      (error: unknown) => setProblem(reasonOf(error)),
    );
  };
  return (
    <div class="login">
      <form class="card" method="post" onSubmit={submit}>
        <img src="/icon.svg" alt="" />
        <h1>Lutra</h1>
        {refusal?.hasUsers === false && (
          <p class="quiet">
            This station has no user yet. Open the link that it has printed, or run <code>lutra user add NAME</code>.
          </p>
        )}
        <label class="field">
          <span>Name</span>
          <input name="name" autocomplete="username" autocapitalize="none" required autofocus />
        </label>
        <label class="field">
          <span>Password</span>
          <input name="password" type="password" autocomplete="current-password" required />
        </label>
        {problem && (
          <p class="problem" role="alert">
            {problem}
          </p>
        )}
        <button class="primary">Log in</button>
      </form>
    </div>
  );
}
