import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { reasonOf, request } from "../data/api";

/** @param isUsual true if the only problem is that the user has not logged in yet. */
export function Login({ why, isUsual }: { why: string; isUsual: boolean }): VNode {
  const [problem, setProblem] = useState(location.hash === "#used" ? "That link no longer works." : isUsual ? "" : why);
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
        {why.includes("no user") && (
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
