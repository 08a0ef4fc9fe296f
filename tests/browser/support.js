import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

import { chromium } from "playwright-core";

export const lutra = resolve(process.env.LUTRA ?? "build/lutra");
export const laptop = { width: 1440, height: 900 };
export const tablet = { width: 820, height: 1180 };

/** Waits on a condition, never on time, since the machine may be busy. */
export async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + 180_000; Date.now() < deadline;) {
    const result = await condition();
    if (result) return result;
    await new Promise((wake) => setTimeout(wake, 50));
  }
  throw new Error(`it never came true: ${what}`);
}

/** A scenario that is served live, and the system's Chromium to look at it with. */
export class Shore {
  folder = mkdtempSync(join(tmpdir(), "lutra-browser-"));
  output = "";
  /** Errors that pages have thrown, violations of the security policy, and requests to other hosts. */
  mishaps = [];

  keys = ["Port = 0", `Users File = ${this.folder}/users.txt`].flatMap((key) => [
    "--set",
    `[Transports.Console] ${key}`,
  ]);

  start(scenario, ...flags) {
    return this.launch(["sim", scenario, "--serve", "-v", "--out", join(this.folder, "out"), ...this.keys, ...flags]);
  }

  /** Runs any command that serves the page. */
  async launch(words) {
    this.process = spawn(lutra, words);
    this.process.stdout.resume();
    this.process.stderr.on("data", (text) => (this.output = (this.output + text).slice(0, 1e6)));
    this.origin = await until(() => {
      if (this.process.exitCode !== null) throw new Error(this.output);
      return /console is at (http:[^/]*\/\/[^/]+)/.exec(this.output)?.[1];
    });
    await this.openBrowser();
  }

  async openBrowser() {
    this.browser ??= await chromium.launch({
      executablePath: process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
  }

  user(words, password = "") {
    return execFileSync(lutra, ["user", ...words, ...this.keys], { input: password, stdio: "pipe" })
      .toString()
      .trim();
  }

  async newPage(viewport = laptop, options = {}) {
    const page = await this.browser.newPage({ viewport, ...options });
    page.setDefaultTimeout(90_000);
    page.on("pageerror", (error) => this.mishaps.push(error.stack));
    page.on("console", (line) => /Content Security/.test(line.text()) && this.mishaps.push(line.text()));
    const check = (url) => /^(\w+:\/\/127\.0\.0\.1:|data:)/.test(url) || this.mishaps.push(url);
    page.on("request", (request) => check(request.url()));
    page.on("websocket", (socket) => check(socket.url()));
    return page;
  }

  /** Opens a page, and logs it in with the one-time link. */
  async openAsOwner(viewport, options) {
    const page = await this.newPage(viewport, options);
    await page.goto(await until(() => /Open (http\S+)\n/.exec(this.output)?.[1]));
    return page;
  }

  async stop() {
    await this.browser?.close();
    if (this.process?.exitCode === null) {
      const ended = new Promise((wake) => this.process.once("exit", wake));
      this.process.kill("SIGKILL");
      await ended;
    }
    rmSync(this.folder, { recursive: true });
  }
}
