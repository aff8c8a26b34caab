// How well the real binary tells who is who, and what that costs. `.ci/run people` runs it.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { binary } from "./data.js";
import { DOMAIN, OLD_DOMAIN, SHARED_MAILBOX, plant } from "./plant.js";
import { file, folder, run, serve } from "./tools.js";

/** @typedef {import("./tools.js").Server} Server */
/** @typedef {import("./plant.js").Account} Account */

const SIZE = 2400;
const ROUNDS = 7;

/** @type {(work: string, measured: string, target?: string, met?: boolean) => void} */
const report = (work, measured, target = "", met = true) => console.log(`| ${work} | ${measured} | ${target} | ${target && (met ? "met" : "**missed**")} |`);

/** @type {(work: string, part: number, whole: number, sign?: "≥" | "≤", target?: number) => void} */
function share(work, part, whole, sign, target = NaN) {
  const percent = (100 * part) / whole;
  report(work, `${part} of ${whole}: ${percent.toFixed(1)}%`, sign && `${sign} ${target}%`, sign === "≥" ? percent >= target : percent <= target);
}

/** @type {(rows: string[][]) => string} */
const csv = (rows) => rows.map((row) => row.map((cell) => `"${cell}"`).join(",")).join("\n") + "\n";

/** Unlike the load tests' `ask`, it takes a null for an answer. @type {(server: Server, query: string, variables?: object) => Promise<any>} */
async function call(server, query, variables) {
  const headers = { "content-type": "application/json", authorization: `Bearer ${server.token}` };
  const answer = await (await fetch(`${server.url}/graphql`, { method: "POST", headers, body: JSON.stringify({ query, variables }) })).json();
  if (answer.errors) throw new Error(JSON.stringify(answer.errors));
  return Object.values(answer.data)[0];
}

/** Each Labor is an ID, a name and an email. @type {(name: string, labors: string[][]) => Promise<Server>} */
async function installation(name, labors) {
  const place = ["--data-dir", join(folder, name)];
  const token = run(binary, ["token", "create", "--name", "Benchmark", "--role", "admin", ...place]).trim();
  run(binary, ["import", "labors", file(`${name}.csv`, csv([["labor_id", "name", "email"], ...labors])), "--database", "prod", ...place]);
  const server = await serve(binary, ["serve", "--listen", "127.0.0.1:0", ...place], token);
  await call(server, 'mutation { createProvider(input: {key: "sso", name: "SSO", accessRules: [{database: "prod"}]}) { __typename } }');
  return server;
}

/** @type {(name: string, made: import("./plant.js").Plant) => Promise<Server>} */
const installed = (name, made) => installation(name, made.labors.map((labor) => [labor.id, labor.name, labor.email]));

/** A real first sign-in. `labor` is null if it is refused.
 * @type {(server: Server, account: Account) => Promise<{ labor: string | null, isNew: boolean, flag: string | undefined }>} */
async function signIn(server, { subject, name, email }) {
  const query = `mutation($identity: IdentityInput!) { provisionUser(identity: $identity) {
    decision { trace { code message } } user { labor(database: "prod") { laborId } } } }`;
  const { decision, user } = await call(server, query, { identity: { provider: "sso", subject, name, email, emailStatus: "VERIFIED" } });
  /** @type {(code: string) => string | undefined} */
  const line = (code) => decision.trace.find((/** @type {{ code: string }} */ line) => line.code === code)?.message;
  return { labor: user?.labor.laborId ?? null, isNew: line("LABOR_CREATED") !== undefined, flag: line("POSSIBLE_DUPLICATE") };
}

/** @type {(label: string, settings: object) => Promise<void>} */
async function accuracy(label, settings) {
  const made = plant(SIZE);
  const server = await installed(`plant${label.length}`, made);
  await call(server, "mutation($input: UpdateSettingsInput!) { updateSettings(input: $input) { __typename } }", { input: settings });

  const page = await call(server, '{ duplicates(database: "prod", first: 1000) { totalCount nodes { a { laborId } b { laborId } } } }');
  const pairs = new Set(page.nodes.map((/** @type {any} */ pair) => `${pair.a.laborId} ${pair.b.laborId}`));
  const listed = made.duplicates.filter((pair) => pairs.has(pair.join(" "))).length;

  const count = { wrong: 0, second: 0, noticed: 0, refused: 0, flagged: 0 };
  for (const account of [...made.accounts, ...made.strangers]) {
    const { labor, isNew, flag } = await signIn(server, account);
    if (labor === null) count.refused++;
    else if (!isNew && !account.own.includes(labor)) count.wrong++;
    else if (isNew && account.own.length === 0 && flag) count.flagged++;
    else if (isNew && account.own.length > 0) count.second++;
    if (isNew && account.own.some((id) => flag?.includes(`Labor ${id} (`))) count.noticed++;
  }

  report(`${label}wrong links`, `${count.wrong}, with ${count.refused} refused`, "0", count.wrong === 0);
  share(`${label}second labors whose case names the first`, count.noticed, count.second, "≥", 95);
  if (label) return;
  share(`duplicates on file among the ${page.totalCount} pairs listed`, listed, made.duplicates.length, "≥", 95);
  share("strangers flagged", count.flagged, made.strangers.length, "≤", 5);
}

/** @type {(work: () => Promise<unknown>) => Promise<number>} */
async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function speed() {
  /** @type {{ server: Server, strangers: Account[], upload: string }[]} */
  const sites = [];
  for (const size of [SIZE * 10, SIZE]) {
    const made = plant(size);
    const server = await installed(`timed${size}`, made);
    const body = csv([["id", "name", "email"], ...made.accounts.map((account) => [account.subject, account.name, account.email])]);
    const uploaded = await fetch(`${server.url}/uploads?name=directory.csv`, { method: "POST", headers: { authorization: `Bearer ${server.token}` }, body });
    sites.push({ server, strangers: made.strangers, upload: (await uploaded.json()).id });
  }

  /** The median at each size, taken in turn.
   * @type {(name: string, rounds: number, most: number | undefined, work: (site: typeof sites[number], round: number) => Promise<unknown>) => Promise<void>} */
  async function atTenTimes(name, rounds, most, work) {
    const times = sites.map(() => /** @type {number[]} */ ([]));
    for (let round = 0; round < rounds; round++) {
      for (const [index, site] of sites.entries()) times[index]?.push(await milliseconds(() => work(site, round)));
    }
    const [large = NaN, small = NaN] = times.map((all) => all.sort((a, b) => a - b)[rounds >> 1]);
    const measured = `${Number(large.toPrecision(3))} ms against ${Number(small.toPrecision(3))} ms: ${(large / small).toFixed(1)}×`;
    report(`at 10× the labors: ${name}`, measured, most === undefined ? "" : `≤ ${most}×`, large / small <= (most ?? NaN));
  }

  await atTenTimes("the Duplicates page", ROUNDS, 15, ({ server }) => call(server, '{ duplicates(database: "prod") { totalCount nodes { a { name workCount } b { name workCount } } } }'));
  await atTenTimes("a rehearsal of 10× the people", ROUNDS, 15, ({ server, upload }) => call(server, `{ rehearse(provider: "sso", upload: "${upload}") { count } }`));
  /** @type {(site: typeof sites[number], n: number) => Promise<unknown>} */
  const stranger = ({ server, strangers }, n) => signIn(server, /** @type {Account} */ (strangers[n]));
  await atTenTimes("the sign-in that has to read the names into memory", 1, undefined, stranger);
  await atTenTimes("a first sign-in after that", 301, 3, (site, round) => stranger(site, round + 1));
}

/** Febrl's generated records, by their names alone. @type {(directory: string) => Promise<void>} */
async function febrl(directory) {
  /** @type {(a: string, b: string) => number} */
  const jaroWinkler = createRequire(import.meta.url)("jaro-winkler");
  /** @type {(name: string) => { person: string, isOriginal: boolean, parts: [string, string] }[]} */
  const records = (name) =>
    readFileSync(join(directory, name), "utf8").trim().split("\n").slice(1).flatMap((line) => {
      const [id = "", given, surname] = line.split(",").map((cell) => cell.trim());
      return given && surname ? [{ person: id.split("-")[1] ?? "", isOriginal: id.endsWith("org"), parts: [given, surname] }] : [];
    });

  const originals = records("dataset4a.csv");
  const onFile = originals.slice(0, 2000);
  const server = await installation("febrl", onFile.map((record) => [record.person, record.parts.join(" "), ""]));
  /** @type {(parts: string[]) => Promise<string[]>} */
  const ours = async (parts) => {
    const found = await call(server, 'query($name: String!) { lookAlikes(database: "prod", name: $name) { labor { laborId } } }', { name: parts.join(" ") });
    return found.map((/** @type {any} */ each) => each.labor.laborId);
  };
  /** @type {(isAlike: (a: string, b: string) => boolean) => typeof ours} */
  const byParts = (isAlike) => async (parts) => onFile.filter((record) => record.parts.every((part, n) => isAlike(part, parts[n] ?? ""))).map((record) => record.person);

  const people = new Set(onFile.map((record) => record.person));
  const copies = records("dataset4b.csv").filter((record) => people.has(record.person));
  const strangers = originals.slice(2000);
  for (const [name, find] of /** @type {const} */ ([["LaborLink", ours], ["Jaro-Winkler at 0.85 on each part", byParts((a, b) => jaroWinkler(a, b) >= 0.85)], ["equal names", byParts((a, b) => a === b)]])) {
    let [noticed, flagged] = [0, 0];
    for (const copy of copies) if ((await find(copy.parts)).includes(copy.person)) noticed++;
    for (const stranger of strangers) if ((await find(stranger.parts)).length > 0) flagged++;
    share(`Febrl, ${name}: noticed`, noticed, copies.length, find === ours ? "≥" : undefined, 82);
    share(`Febrl, ${name}: false alarms`, flagged, strangers.length, find === ours ? "≤" : undefined, 5);
  }
}

console.log("| work | measured | target | |\n|---|---|---|---|");
await accuracy("", {});
await accuracy("with the old domain and the mailbox set: ", { domainAliases: [{ old: OLD_DOMAIN, new: DOMAIN }], sharedMailboxes: [SHARED_MAILBOX] });
await speed();
if (process.env.FEBRL) await febrl(process.env.FEBRL);
else console.log("\nThe rows on public data are left out. Set FEBRL to the folder that has dataset4a.csv and dataset4b.csv.");
process.exit();
