// Builds the data, loads LaborLink and its peer in turn, and prints the ratios. `.ci/run bench` runs it.

import { get } from "node:http";
import { buffer } from "node:stream/consumers";
import { bulkInsert, installation, otherFiles, peer, postgres } from "./data.js";
import { atTenTimes } from "./mapped.js";
import { ask, file, inTurn, megabytes, run } from "./tools.js";

const USERS = 100_000;
const LABOR = "laborId name email";

/** @type {(upTo: number) => import("./tools.js").Work} */
const lookup = (upTo) => ({ upTo, query: `query($n: Int!) { user(by: {memberId: $n}) { name email containers { database { key } resource { labor { ${LABOR} } } } } }` });
/** @type {(query: string) => import("./tools.js").Work} */
const fixed = (query) => ({ query, upTo: 1 });

const theirResource = `resourceByMemberIdAndDb { laborByDbAndPk { ${LABOR} } }`;
const theirLookup = { upTo: USERS, query: `query($n: Int!) { accountByMemberId(memberId: $n) { name email containersByMemberId { nodes { dbByDb { key } ${theirResource} } } } }` };
const theirPage = fixed(`{ allContainers(first: 200) { nodes { accountByMemberId { memberId } ${theirResource} } } }`);
const ourPage = fixed(`{ mappings(first: 200) { nodes { user { memberId } resource { labor { ${LABOR} } } } } }`);
const fullPage = fixed(`{ users(first: 1000) { nodes { name email containers { resource { labor { ${LABOR} } } } } } }`);
const decision = fixed('{ simulateSignIn(identity: {provider: "sso", subject: "new", email: "worker77@example.com", emailStatus: VERIFIED}) { outcome } }');
const search = fixed('{ search(text: "ker 77777") { matchingLabors { laborId } } }');

/** @type {(work: string, measured: string, target: string, met: boolean) => void} */
const report = (work, measured, target, met) => console.log(`| ${work} | ${measured} | ${target} | ${met ? "met" : "**missed**"} |`);

/** @type {(work: string, both: (number | undefined)[], unit: string, sign: "≥" | "≤", target: number) => void} */
function ratio(work, [ours = NaN, other = NaN], unit, sign, target) {
  const [a, b] = [ours, other].map((value) => Number(value.toPrecision(3)).toLocaleString("en") + unit);
  const times = ours / other;
  report(work, `${a} against ${b}: ${Number(times.toPrecision(2))}×`, `${sign} ${target}×`, sign === "≥" ? times >= target : times <= target);
}

/** @type {(work: string, measured: number, unit: string, most: number) => void} */
const atMost = (work, measured, unit, most) => report(work, `${Math.round(measured)} ${unit}`, `≤ ${most} ${unit}`, measured <= most);

/** @type {(server: import("./tools.js").Server, users: number) => Promise<import("./tools.js").Work>} */
async function lastPage(server, users) {
  const { mappings } = await ask(server, `{ mappings(filter: {memberIds: [${users - 25}]}) { pageInfo { endCursor } } }`);
  return fixed(`{ mappings(after: "${mappings.pageInfo.endCursor}") { nodes { resource { labor { ${LABOR} } } } } }`);
}

/** The compressed kilobytes of the admin UI's files. @type {(url: string) => Promise<number>} */
async function firstLoad(url) {
  const assets = (await (await fetch(`${url}/sign-in`)).text()).match(/\/assets\/\w+/)?.[0];
  let bytes = 0;
  for (const name of ["admin.wasm", "admin.js", "admin.css", "icon.svg"]) {
    const response = await new Promise((resolve) => get(`${url}${assets}/${name}`, { headers: { "accept-encoding": "gzip, deflate, br" } }, resolve));
    bytes += (await buffer(response)).length;
  }
  return bytes / 1000;
}

const [small, lite, ours] = [await installation("small", USERS / 10, false), await installation("lite", USERS, false), await installation("ours", USERS, true)];
const theirs = await peer("ours");
console.log("| work | measured | target | |\n|---|---|---|---|");

const [peerRate, onPostgres, onSqlite] = await inTurn("perSecond", 32, [theirs, theirLookup], [ours.server, lookup(USERS)], [lite.server, lookup(USERS)]);
ratio("lookups on PostgreSQL, against the peer", [onPostgres, peerRate], "/s", "≥", 5);
ratio("their median for one client, against the peer", await inTurn("median", 1, [ours.server, lookup(USERS)], [theirs, theirLookup]), " ms", "≤", 0.5);
ratio("lookups on SQLite, against the peer", [onSqlite, peerRate], "/s", "≥", 10);
atMost("memory under the lookups on PostgreSQL", megabytes(ours.server), "MB", 50);
atMost("memory under the lookups on SQLite", megabytes(lite.server), "MB", 50);
const theirMemory = megabytes(theirs);
ratio("pages of 200 mappings, against the peer", await inTurn("perSecond", 32, [ours.server, ourPage], [theirs, theirPage]), "/s", "≥", 2);
for (const [name, many, few] of /** @type {const} */ ([
  ["the lookup", lookup(USERS), lookup(USERS / 10)],
  ["the last page", await lastPage(lite.server, USERS), await lastPage(small.server, USERS / 10)],
  ["a sign-in's decision", decision, decision],
])) {
  ratio(`${name} at 10× the data`, await inTurn("median", 1, [lite.server, many], [small.server, few]), " ms", "≤", 1.5);
}
ratio("search among 200,000 labors, against the lookup", await inTurn("median", 1, [lite.server, search], [lite.server, lookup(USERS)]), " ms", "≤", 20);
ratio("importing 100,000 labors, against a bulk insert", [lite.imported.seconds, bulkInsert(USERS)], " s", "≤", 10);
ratio("importing 100,000 labors, against 10,000", [lite.imported.seconds, small.imported.seconds], " s", "≤", 13);
atMost("memory for that import", lite.imported.megabytes, "MB", 500);
atMost("memory for 100,000 rows of Users, a remap or a rehearsal", await otherFiles(USERS), "MB", 500);
await inTurn("perSecond", 100, [ours.server, fullPage]);
atMost("memory while 100 clients read pages of 1,000 Users", megabytes(ours.server), "MB", 500);
atMost("the admin UI's first load", await firstLoad(ours.server.url), "KB", 700);
for (const engine of ["PostgreSQL", "SQLite"]) {
  for (const [work, times] of await atTenTimes(20_000, engine === "PostgreSQL")) ratio(`mapped on ${engine}, at 10× the rows: ${work}`, times, " ms", "≤", 1.5);
}

const join = file("floor.sql", `\\set n random(1, ${USERS})
  SELECT a.name, a.email, db, l.labor_id, l.name, l.email FROM account a JOIN container USING (member_id)
  JOIN resource USING (member_id, db) JOIN labor l USING (db, pk) WHERE member_id = :n;\n`);
const floor = run("pgbench", ["-n", "-M", "prepared", "-c", "10", "-T", "5", "-f", join, postgres("peer")]).match(/tps = (\d+)/)?.[1];
/** @type {(value: unknown) => string} */
const whole = (value) => Math.round(Number(value)).toLocaleString("en");
console.log(`\nThe floor, pgbench on the lookup as one prepared join: ${whole(floor)}/s.`);
console.log(`The peer's memory: ${whole(theirMemory)} MB.`);
process.exit();
