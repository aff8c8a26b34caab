// A day's work: search, sign-ins and the overview, and how lookups grow with the data.

import { get } from "node:http";
import { buffer } from "node:stream/consumers";
import { USERS, installation, psql } from "./data.js";
import { lookup } from "./reads.js";
import { atMost, ratio } from "./report.js";
import { ask, fixed, inTurn, middle, oneByOne } from "./tools.js";

/** @typedef {import("./tools.js").Server} Server */

const CLIENTS = 8;
const SEARCH = "query($n: String!) { search(text: $n) { matchingUsers { memberId } matchingLabors { laborId } } }";
const decision = fixed('{ simulateSignIn(identity: {provider: "sso", subject: "new", email: "worker77@example.com", emailStatus: VERIFIED}) { outcome } }');

const midnights = Array.from({ length: 31 }, (_, day) => new Date(Date.now() + (day - 30) * 86_400_000).toISOString());
/** Those of the overview's requests that read people, each as the page sends it. */
const OVERVIEW = [
  "{ databases { key reachable laborCount linkCount } }",
  "{ cases(open: true, first: 5) { totalCount nodes { reference } } }",
  "{ users(filter: {awaitingApproval: true}, first: 0) { totalCount } }",
  '{ duplicateCount(database: "prod") { pairs } }',
  `{ signInCounts(moments: ${JSON.stringify(midnights)}) { gotIn refused } }`,
  "{ changes(first: 5) { nodes { plan { summary steps { totalCount nodes { description details } } } } } }",
];

/** A name that looks like no other. @type {(n: number) => string} */
function nameOf(n) {
  /** @type {(seed: number) => string} */
  const word = (seed) => [...(Math.imul(seed, 2654435761) >>> 0).toString().padStart(10, "0").slice(-8)].map((digit, index) => (index % 2 ? "aeiouaeiou" : "bdfgklmnrt")[Number(digit)]).join("");
  return `${word(n * 2 + 1)} ${word(n * 2 + 2)}`;
}

/** @type {(server: Server, subject: string, name: string, mailbox: string) => Promise<unknown>} */
const signIn = (server, subject, name, mailbox) =>
  ask(server, `mutation { provisionUser(identity: {provider: "sso", subject: "${subject}", name: "${name}", email: "${mailbox}@example.com", emailStatus: VERIFIED}) { user { memberId } } }`);

/** How many a second, from several clients at once. @type {(work: () => Promise<unknown>) => Promise<number>} */
async function rate(work) {
  const start = performance.now();
  let done = 0;
  const client = async () => {
    for (; performance.now() - start < 2000; done++) await work();
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return done / ((performance.now() - start) / 1000);
}

/** @type {(server: Server, users: number) => Promise<import("./tools.js").Work>} */
async function lastPage(server, users) {
  const { mappings } = await ask(server, `{ mappings(filter: {memberIds: [${users - 25}]}) { pageInfo { endCursor } } }`);
  return fixed(`{ mappings(first: 40, after: "${mappings.pageInfo.endCursor}") { nodes { resource { labor { laborId } } } } }`);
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

/** @type {(engine: string) => Promise<Server>} */
async function onEngine(engine) {
  const onPostgres = engine === "PostgreSQL";
  const name = engine.toLowerCase();
  const [{ server }, { server: small }] = [await installation(`${name}_large`, USERS, onPostgres), await installation(`${name}_small`, USERS / 10, onPostgres)];
  if (onPostgres) for (const size of ["large", "small"]) for (const suffix of ["", "_prod", "_test"]) psql(`${name}_${size}${suffix}`, "VACUUM ANALYZE");

  for (const [work, many, few] of /** @type {const} */ ([
    ["a lookup", lookup(USERS), lookup(USERS / 10)],
    ["the last page", await lastPage(server, USERS), await lastPage(small, USERS / 10)],
    ["a sign-in's decision", decision, decision],
  ])) {
    ratio(`${engine}: ${work}, against 10,000`, await inTurn("median", 1, [server, many], [small, few]), " ms", "≤", 1.5);
  }

  /** @type {(own: Server) => () => Promise<() => Promise<unknown>>} */
  const overview = (own) => async () => () => Promise.all(OVERVIEW.map((query) => ask(own, query)));
  ratio(`${engine}: the overview, against 10,000`, await oneByOne(31, overview(server), overview(small)), " ms", "≤", 3);

  const { labor } = await ask(server, '{ labor(database: "prod", laborId: "L5") { id } }');
  const afterAWrite = async (/** @type {number} */ n) => {
    await ask(server, `mutation { updateLabor(id: "${labor.id}", input: {name: "${nameOf(n)}"}) { change { id } } }`);
    return async () => {
      const { search } = await ask(server, SEARCH, nameOf(n).split(" ")[1]);
      if (search.matchingLabors.length === 0) throw new Error("The search did not find what was written.");
    };
  };
  const plain = async (/** @type {number} */ n) => () => ask(server, lookup(USERS).query, 77_000 + n);
  ratio(`${engine}: search straight after a write, against a lookup`, await oneByOne(31, afterAWrite, plain), " ms", "≤", 20);

  let hires = 1000;
  const first = () => signIn(server, `hire${++hires}`, nameOf(hires), `hire${hires}`);
  const returning = (n = Math.ceil(Math.random() * USERS)) => signIn(server, `s${n}`, `Worker ${n}`, `worker${n}`);
  await first();
  const rates = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  for (let round = 0; round < 5; round++) for (const [index, work] of [first, returning].entries()) rates[index]?.push(await rate(work));
  ratio(`${engine}: first sign-ins, against returning ones`, rates.map(middle), "/s", "≥", 0.25);
  return server;
}

export async function daily() {
  await onEngine("PostgreSQL");
  const server = await onEngine("SQLite");
  atMost("the admin UI's first load", await firstLoad(server.url), "KB", 700);
}
