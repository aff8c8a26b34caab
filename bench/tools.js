// Running programs, and loading servers on loopback.

import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";

export const folder = mkdtempSync(join(tmpdir(), "laborlink-bench-"));
/** @type {import("node:child_process").ChildProcess[]} */
const servers = [];
process.on("exit", () => {
  for (const server of servers) server.kill();
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});
/** Its connections are kept, as a browser's are. */
let agent = new Agent({ keepAlive: true });
const SECONDS = 2;
const ROUNDS = 5;

/** @typedef {{ url: string, token: string, pid: number }} Server */
/** A query with `$n`. `n` is Lua for its value as JSON, and `sample` is one such value. `setUp` is Lua that runs first.
 * @typedef {{ query: string, n: string, sample?: number | string, setUp?: string }} Work */

/** @type {(query: string) => Work} */
export const fixed = (query) => ({ query, n: "0" });

/** `$n` is a random number up to this one, or that number as text after `prefix`. @type {(query: string, upTo: number, prefix?: string) => Work} */
export const numbered = (query, upTo, prefix) =>
  prefix ? { query, n: `'"${prefix}' .. math.random(${upTo}) .. '"'`, sample: prefix + upTo } : { query, n: `math.random(${upTo})`, sample: upTo };

/** `$n` is any of these. @type {(query: string, texts: string[]) => Work} */
export const among = (query, texts) => ({ query, n: "texts[math.random(#texts)]", sample: texts[0] ?? "", setUp: `texts = { ${texts.map((text) => `'"${text}"'`).join(", ")} }` });

/** @type {(values: number[]) => number} */
export const middle = (values) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

/** @type {(program: string, words: string[]) => string} */
export function run(program, words) {
  // Meanwhile this process would not notice that a server has closed an idle connection.
  agent.destroy();
  agent = new Agent({ keepAlive: true });
  return execFileSync(program, words, { encoding: "utf8", maxBuffer: 1 << 28 });
}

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
  const child = spawn(program, words, { stdio: ["ignore", "pipe", "inherit"], env: { ...process.env, NODE_ENV: "production", GRAPHILE_ENV: "production" } });
  servers.push(child);
  for await (const line of createInterface({ input: child.stdout })) {
    const address = line.match(/http:\/\/127\.0\.0\.1:\d+/);
    if (address) return { url: address[0], token, pid: child.pid ?? 0 };
  }
  throw new Error(`${program} did not start`);
}

/** @type {(server: Server, query: string, n?: number | string) => Promise<any>} */
export async function ask(server, query, n) {
  const headers = { "content-type": "application/json", authorization: `Bearer ${server.token}` };
  /** @type {import("node:http").IncomingMessage} */
  const response = await new Promise((resolve, reject) => {
    request(`${server.url}/graphql`, { method: "POST", headers, agent }, resolve).on("error", reject).end(JSON.stringify({ query, variables: { n } }));
  });
  const body = await text(response);
  const answer = JSON.parse(body);
  if (answer.errors || body.includes(":null")) throw new Error(body.slice(0, 400));
  return answer.data;
}

/** Every answer is checked, so that errors cannot pass for speed.
 * @type {(server: Server, work: Work, connections: number) => Promise<{ perSecond: number, median: number }>} */
async function load(server, work, connections) {
  await ask(server, work.query, work.sample);
  const script = file("wrk.lua", `
    ${work.setUp ?? ""}
    local headers = { ["content-type"] = "application/json", authorization = "Bearer ${server.token}" }
    function request()
      return wrk.format("POST", nil, headers, [[{"query":${JSON.stringify(work.query)},"variables":{"n":]] .. ${work.n} .. "}}")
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
  return results.map(middle);
}

/** The median milliseconds of each piece of work, done so many times in turn. Each may first prepare, untimed.
 * @type {(times: number, ...entrants: ((n: number) => Promise<() => Promise<unknown>>)[]) => Promise<number[]>} */
export async function oneByOne(times, ...entrants) {
  const results = entrants.map(() => /** @type {number[]} */ ([]));
  for (let n = 0; n < times; n++) {
    for (const [index, prepare] of entrants.entries()) {
      const work = await prepare(n);
      const start = performance.now();
      await work();
      results[index]?.push(performance.now() - start);
    }
  }
  return results.map(middle);
}

/** @type {(server: Server) => number} */
export const megabytes = (server) => Number(readFileSync(`/proc/${server.pid}/status`, "utf8").match(/VmHWM:\s+(\d+)/)?.[1]) / 1024;
