// Running programs, and loading servers on loopback.

import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

export const folder = mkdtempSync(join(tmpdir(), "laborlink-bench-"));
/** @type {import("node:child_process").ChildProcess[]} */
const servers = [];
process.on("exit", () => {
  for (const server of servers) server.kill();
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});
const SECONDS = 3;
const ROUNDS = 5;

/** @typedef {{ url: string, token: string, pid: number }} Server */
/** A query with `$n`, and the highest number that `$n` may be. @typedef {{ query: string, upTo: number }} Work */

/** @type {(program: string, words: string[]) => string} */
export const run = (program, words) => execFileSync(program, words, { encoding: "utf8", maxBuffer: 1 << 28 });

/** @type {(name: string, content: string) => string} */
export function file(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** @type {(program: string, words: string[]) => { seconds: number, megabytes: number }} */
export function timed(program, words) {
  const [report, start] = [join(folder, "time"), performance.now()];
  run("/usr/bin/time", ["--format", "%M", "--output", report, program, ...words]);
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(readFileSync(report, "utf8")) / 1024 };
}

/** Waits for the server to print its port. @type {(program: string, words: string[], token: string) => Promise<Server>} */
export async function serve(program, words, token) {
  const child = spawn(program, words, { stdio: ["ignore", "pipe", "inherit"], env: { ...process.env, NODE_ENV: "production" } });
  servers.push(child);
  for await (const line of createInterface({ input: child.stdout })) {
    const address = line.match(/http:\/\/127\.0\.0\.1:\d+/);
    if (address) return { url: address[0], token, pid: child.pid ?? 0 };
  }
  throw new Error(`${program} did not start`);
}

/** @type {(server: Server, query: string, n?: number) => Promise<any>} */
export async function ask(server, query, n) {
  // While wrk runs, this process would not notice that a server has closed an idle connection.
  const headers = { "content-type": "application/json", authorization: `Bearer ${server.token}`, connection: "close" };
  const answer = await (await fetch(`${server.url}/graphql`, { method: "POST", headers, body: JSON.stringify({ query, variables: { n } }) })).json();
  if (answer.errors || JSON.stringify(answer).includes(":null")) throw new Error(JSON.stringify(answer).slice(0, 400));
  return answer.data;
}

/** Every answer is checked, so that errors cannot pass for speed.
 * @type {(server: Server, work: Work, connections: number) => Promise<{ perSecond: number, median: number }>} */
async function load(server, work, connections) {
  await ask(server, work.query, work.upTo);
  const script = file("wrk.lua", `
    local headers = { ["content-type"] = "application/json", authorization = "Bearer ${server.token}" }
    function request()
      return wrk.format("POST", nil, headers, [[{"query":${JSON.stringify(work.query)},"variables":{"n":]] .. math.random(${work.upTo}) .. "}}")
    end
    function response(status, _, body)
      if status ~= 200 or body:find(":null", 1, true) then os.exit(1) end
    end
    function done(summary, latency)
      print(summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3)
    end`);
  /** @type {(seconds: number) => string} */
  const wrk = (seconds) => run("wrk", ["-t1", `-c${connections}`, `-d${seconds}`, "--timeout", "30", "-s", script, `${server.url}/graphql`]);
  wrk(1);
  const [perSecond = NaN, median = NaN] = (wrk(SECONDS).trim().split("\n").at(-1) ?? "").split("\t").map(Number);
  return { perSecond, median };
}

/** Loads each in turn, round after round, since a shared machine's speed drifts. Each gets its middle result.
 * @type {(measure: "perSecond" | "median", connections: number, ...entrants: [Server, Work][]) => Promise<number[]>} */
export async function inTurn(measure, connections, ...entrants) {
  const results = entrants.map(() => /** @type {number[]} */ ([]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, [server, work]] of entrants.entries()) results[index]?.push((await load(server, work, connections))[measure]);
  }
  return results.map((all) => all.sort((a, b) => a - b)[ROUNDS >> 1] ?? NaN);
}

/** @type {(server: Server) => number} */
export const megabytes = (server) => Number(readFileSync(`/proc/${server.pid}/status`, "utf8").match(/VmHWM:\s+(\d+)/)?.[1]) / 1024;
