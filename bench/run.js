// Builds the data, loads LaborLink and its peer in turn, and prints the ratios. `.ci/run bench` runs it.

import { get } from "node:http";
import { buffer } from "node:stream/consumers";
import { bulkInsert, installation, peer, postgres } from "./data.js";
import { ask, file, load, megabytes, run } from "./tools.js";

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

/** @type {(work: string, measured: string, target: string, met: boolean) => void} */
const report = (work, measured, target, met) => console.log(`| ${work} | ${measured} | ${target} | ${met ? "met" : "**missed**"} |`);

/** @type {(work: string, ours: number, other: number, unit: string, sign: "≥" | "≤", target: number) => void} */
function ratio(work, ours, other, unit, sign, target) {
  const [a, b] = [ours, other].map((value) => Number(value.toPrecision(3)).toLocaleString("en") + unit);
  const times = ours / other;
  report(work, `${a} against ${b}: ${Number(times.toPrecision(2))}×`, `${sign} ${target}×`, sign === "≥" ? times >= target : times <= target);
}

/** The medians of the lookup, the last page and a decision. @type {(server: import("./tools.js").Server, users: number) => Promise<number[]>} */
async function atScale(server, users) {
  const { mappings } = await ask(server, `{ mappings(filter: {memberIds: [${users - 25}]}) { pageInfo { endCursor } } }`);
  const identity = '{provider: "sso", subject: "new", email: "worker77@example.com", emailStatus: VERIFIED}';
  const lastPage = fixed(`{ mappings(after: "${mappings.pageInfo.endCursor}") { nodes { resource { labor { ${LABOR} } } } } }`);
  const medians = [];
  for (const work of [lookup(users), lastPage, fixed(`{ simulateSignIn(identity: ${identity}) { outcome } }`)]) {
    medians.push((await load(server, work, 1)).median);
  }
  return medians;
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

const peerLookups = (await load(theirs, theirLookup, 32)).perSecond;
ratio("lookups on PostgreSQL, against the peer", (await load(ours.server, lookup(USERS), 32)).perSecond, peerLookups, "/s", "≥", 5);
const [memory, theirMemory] = [megabytes(ours.server), megabytes(theirs)];
ratio("their median for one client, against the peer", (await load(ours.server, lookup(USERS), 1)).median, (await load(theirs, theirLookup, 1)).median, " ms", "≤", 0.5);
ratio("lookups on SQLite, against the peer", (await load(lite.server, lookup(USERS), 32)).perSecond, peerLookups, "/s", "≥", 10);
const memoryOnSqlite = megabytes(lite.server);
// A fragment is enough to take the lookup off its direct path.
const resolved = { upTo: USERS, query: lookup(USERS).query.replace("name email", "... on User { name email }") };
ratio("lookups on PostgreSQL by the resolvers, against the peer", (await load(ours.server, resolved, 32)).perSecond, peerLookups, "/s", "≥", 1);
ratio("pages of 200 mappings, against the peer", (await load(ours.server, ourPage, 32)).perSecond, (await load(theirs, theirPage, 32)).perSecond, "/s", "≥", 2);
const [few, many] = [await atScale(small.server, USERS / 10), await atScale(lite.server, USERS)];
["the lookup", "the last page", "a decision"].forEach((work, index) => ratio(`${work} at 10× the data`, many[index] ?? NaN, few[index] ?? NaN, " ms", "≤", 1.5));
const search = await load(lite.server, fixed('{ search(text: "ker 77777") { matchingLabors { laborId } } }'), 1);
ratio("search among 200,000 labors, against the lookup", search.median, many[0] ?? NaN, " ms", "≤", 20);
ratio("importing 100,000 labors, against a bulk insert", lite.imported.seconds, bulkInsert(USERS), " s", "≤", 10);
ratio("importing 100,000 labors, against 10,000", lite.imported.seconds, small.imported.seconds, " s", "≤", 13);
report("memory for that import", `${Math.round(lite.imported.megabytes)} MB`, "≤ 500 MB", lite.imported.megabytes <= 500);
report("memory under the lookups on PostgreSQL", `${Math.round(memory)} MB (the peer: ${Math.round(theirMemory)} MB)`, "≤ 50 MB", memory <= 50);
report("memory under the lookups on SQLite", `${Math.round(memoryOnSqlite)} MB`, "≤ 50 MB", memoryOnSqlite <= 50);
const fullPage = fixed(`{ users(first: 1000) { nodes { name email containers { resource { labor { ${LABOR} } } } } } }`);
const [pages, calm] = [(await load(ours.server, fullPage, 120)).perSecond, megabytes(ours.server)];
report("memory while 120 clients read full pages", `${Math.round(calm)} MB, at ${Math.round(pages)} pages/s`, "≤ 500 MB", calm <= 500);
const kilobytes = await firstLoad(ours.server.url);
report("the admin UI's first load", `${Math.round(kilobytes)} KB`, "≤ 700 KB", kilobytes <= 700);

const join = file("floor.sql", `\\set n random(1, ${USERS})
  SELECT a.name, a.email, db, l.labor_id, l.name, l.email FROM account a JOIN container USING (member_id)
  JOIN resource USING (member_id, db) JOIN labor l USING (db, pk) WHERE member_id = :n;\n`);
const floor = run("pgbench", ["-n", "-M", "prepared", "-c", "10", "-T", "5", "-f", join, postgres("peer")]).match(/tps = (\d+)/)?.[1];
console.log(`\nThe floor, pgbench on the lookup as one prepared join: ${Number(floor).toLocaleString("en")}/s.`);
process.exit();
