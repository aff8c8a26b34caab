// Four reads against the peer, on LaborLink's own tables and on mapped ones.

import { USERS, installation, psql } from "./data.js";
import { connected } from "./mapped.js";
import { peer } from "./peer.js";
import { atMost, ratio } from "./report.js";
import { among, ask, fixed, inTurn, megabytes, numbered } from "./tools.js";

/** @typedef {import("./tools.js").Work} Work */
/** @typedef {import("./tools.js").Server} Server */

const LABOR = "laborId name email";
const USER = "memberId name email";
/** How many different pages are read, so that no two requests are likely to want the same rows. */
const PAGES = 400;

/** @type {(upTo: number) => Work} */
export const lookup = (upTo) =>
  numbered(
    `query($n: Int!) { user(by: {memberId: $n}) { ...Person } }
    fragment Person on User { __typename name email containers { __typename database { __typename key } resource { __typename labor { ...Worker } } } }
    fragment Worker on Labor { __typename ${LABOR} }`,
    upTo,
  );

const theirLookup = numbered(
  `query($n: Int!) { accountByMemberId(memberId: $n) { ...Person } }
  fragment Person on Account { __typename name email containersByMemberId { nodes { __typename dbByDb { __typename key } resourceByMemberIdAndDb { __typename laborByDbAndPk { ...Worker } } } } }
  fragment Worker on Labor { __typename ${LABOR} }`,
  USERS,
);

/** Any of a list's first pages. `list` ends where its cursor goes. @type {(server: Server, cursor: string, list: string, item: string) => Promise<Work>} */
async function pages(server, cursor, list, item) {
  /** @type {string[]} */
  const cursors = [];
  while (cursors.length < PAGES) {
    const { page } = await ask(server, `query($n: ${cursor}) { page: ${list}, after: $n) { pageInfo { endCursor } } }`, cursors.at(-1));
    cursors.push(page.pageInfo.endCursor);
  }
  return among(`query($n: ${cursor}!) { ${list}, after: $n) { nodes { ${item} } } }`, cursors);
}

/** @type {(server: Server) => Promise<Work[]>} */
async function ourReads(server) {
  const worker = `${LABOR} user { ${USER} }`;
  return [
    lookup(USERS),
    numbered(`query($n: String!) { labor(database: "prod", laborId: $n) { ${worker} } }`, USERS, "L"),
    await pages(server, "String", 'labors(database: "prod", first: 50', worker),
    await pages(server, "String", "mappings(first: 200", `user { ${USER} } resource { labor { ${LABOR} } }`),
  ];
}

/** @type {(server: Server) => Promise<Work[]>} */
async function theirReads(server) {
  const worker = `${LABOR} resourceByDbAndPk { accountByMemberId { ${USER} } }`;
  return [
    theirLookup,
    numbered(`query($n: String!) { laborByDbAndLaborId(db: "prod", laborId: $n) { ${worker} } }`, USERS, "L"),
    await pages(server, "Cursor", 'allLabors(condition: {db: "prod"}, orderBy: LABOR_ID_ASC, first: 50', worker),
    await pages(server, "Cursor", "allContainers(first: 200", `accountByMemberId { ${USER} } resourceByMemberIdAndDb { laborByDbAndPk { ${LABOR} } }`),
  ];
}

const TARGETS = /** @type {const} */ ([
  ["a User's labors, with fragments and `__typename`", 4],
  ["a Labor by its ID, with its User", 3],
  ["50 labors with their Users", 3],
  ["200 mappings with their Users and labors", 3],
]);

export async function reads() {
  const { server: own } = await installation("own", USERS, true, { autovacuum: false });
  const [afterImport] = await inTurn("perSecond", 32, [own, lookup(USERS)]);
  for (const database of ["own", "own_prod", "own_test"]) psql(database, "VACUUM ANALYZE");
  const [analyzed] = await inTurn("perSecond", 32, [own, lookup(USERS)]);
  ratio("lookups after `VACUUM ANALYZE`, against straight after an import", [analyzed, afterImport], "/s", "≤", 1.5);
  atMost("memory under those lookups", megabytes(own), "MB", 50);

  const mapped = await connected("mapped", ["prod", "test"], USERS, USERS, true);
  const theirs = await peer("own");
  const [ofOwn, ofMapped, ofPeer] = [await ourReads(own), await ourReads(mapped), await theirReads(theirs)];
  for (const [index, [name, target]] of TARGETS.entries()) {
    /** @type {(server: Server, all: Work[]) => [Server, Work]} */
    const entrant = (server, all) => [server, /** @type {Work} */ (all[index])];
    const [peerRate, ownRate, mappedRate] = await inTurn("perSecond", 32, entrant(theirs, ofPeer), entrant(own, ofOwn), entrant(mapped, ofMapped));
    ratio(name, [ownRate, peerRate], "/s", "≥", target);
    ratio("the same, on mapped tables", [mappedRate, peerRate], "/s", "≥", target);
  }

  await inTurn("perSecond", 100, [own, fixed(`{ users(first: 1000) { nodes { name email containers { resource { labor { ${LABOR} } } } } } }`)]);
  atMost("memory while 100 clients read pages of 1,000 Users", megabytes(own), "MB", 500);
}
