// What the auditor's reports cost, at two sizes. `.ci/run audit` runs it.

import { join } from "node:path";
import { installation, psql } from "./data.js";
import { ask, folder, run } from "./tools.js";

const SIZES = [1_000_000, 100_000];
const PEOPLE = 1000;
const ROUNDS = 201;
const MOST = 1.5;
const MANY_PEOPLE = 100_000;
const PAGE = "nodes { at name email address clientId databaseKey user { memberId name } provider { name } } pageInfo { endCursor }";

/** One sign-in a minute from 2020 on, by each person in turn, of which every fiftieth is refused.
 * @type {(size: number, onPostgres: boolean) => Promise<import("./tools.js").Server>} */
async function withLog(size, onPostgres) {
  const name = `log${size}${onPostgres}`;
  const { server } = await installation(name, PEOPLE, onPostgres);
  const at = onPostgres ? "timestamptz '2020-01-01 00:00Z' + n * interval '1 minute'" : "strftime('%Y-%m-%dT%H:%M:%S+00:00', '2020-01-01', n || ' minutes')";
  const member = `(n % ${PEOPLE} + 1)`;
  const insert = `WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${size})
    INSERT INTO sign_in (at, member_id, name, email, provider_key, address, client_id, database_key, refusal)
    SELECT ${at}, ${member}, 'Worker ' || ${member}, 'worker' || ${member} || '@example.com', 'sso', '10.0.0.' || n % 250, 'app', 'prod',
      CASE WHEN n % 50 = 0 THEN 'NO_LABOR' END FROM numbers`;
  if (onPostgres) psql(name, insert, "VACUUM ANALYZE");
  else run("sqlite3", ["-cmd", ".timeout 30000", join(folder, name, "registration.sqlite"), insert]);
  return server;
}

/** @type {(work: () => Promise<unknown>) => Promise<number>} */
async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median at each size, taken in turn. @type {(work: string, servers: import("./tools.js").Server[], query: string, most?: number) => Promise<void>} */
async function atTenTimes(work, servers, query, most) {
  /** @type {number[][]} */
  const times = servers.map(() => []);
  for (let round = 0; round < (most ? ROUNDS : 11); round++) {
    for (const [index, server] of servers.entries()) {
      const page = async () => {
        if ((await ask(server, query)).signIns.nodes.length !== 50) throw new Error(`not a full page: ${query}`);
      };
      times[index]?.push(await milliseconds(page));
    }
  }
  const [large = NaN, small = NaN] = times.map((all) => all.sort((a, b) => a - b)[all.length >> 1]);
  const verdict = most === undefined ? "" : `≤ ${most}×: ${large / small <= most ? "met" : "**missed**"}`;
  console.log(`| ${work} | ${large.toFixed(2)} ms | ${small.toFixed(2)} ms | ${(large / small).toFixed(2)}× | ${verdict} |`);
}

console.log("| a page of 50 | of 1,000,000 | of 100,000 | ratio | target |\n|---|---|---|---|---|");
for (const onPostgres of [false, true]) {
  const servers = [];
  for (const size of SIZES) servers.push(await withLog(size, onPostgres));
  const [first] = servers;
  if (!first) throw new Error("there is no server");
  const { user, signIns } = await ask(first, '{ user(by: {memberId: 7}) { id } signIns(first: 1, filter: {until: "2020-01-01T02:00:00Z"}) { pageInfo { endCursor } } }');

  const engine = onPostgres ? "PostgreSQL" : "SQLite";
  await atTenTimes(`the newest, on ${engine}`, servers, `{ signIns { ${PAGE} } }`, MOST);
  await atTenTimes(`near the oldest, on ${engine}`, servers, `{ signIns(after: "${signIns.pageInfo.endCursor}") { ${PAGE} } }`, MOST);
  await atTenTimes(`one person's, on ${engine}`, servers, `{ signIns(filter: {user: "${user.id}"}) { ${PAGE} } }`, MOST);
  await atTenTimes(`the refused, on ${engine}`, servers, `{ signIns(filter: {refused: true}) { ${PAGE} } }`, MOST);
  await atTenTimes(`with \`totalCount\`, on ${engine}`, servers, `{ signIns { totalCount ${PAGE} } }`);
}

console.log(`\n| with ${MANY_PEOPLE.toLocaleString("en")} Users, once | who had access | a search of the history | an erasure |\n|---|---|---|---|`);
for (const onPostgres of [false, true]) {
  const { server } = await installation(`many${onPostgres}`, MANY_PEOPLE, onPostgres);
  const { user } = await ask(server, "{ user(by: {memberId: 7}) { id } }");
  await ask(server, `mutation { offboardUser(user: "${user.id}") { __typename } }`);
  const cells = [];
  for (const query of [
    `{ accessAt(database: "prod", at: "${new Date().toISOString()}") { totalCount nodes { memberId } } }`,
    '{ changes(filter: {search: "no one at all"}) { nodes { id } } }',
    `mutation { eraseUser(user: "${user.id}") { change { id } } }`,
  ]) {
    cells.push(`${((await milliseconds(() => ask(server, query))) / 1000).toFixed(1)} s`);
  }
  console.log(`| ${onPostgres ? "PostgreSQL" : "SQLite"} | ${cells.join(" | ")} |`);
}
process.exit();
