// A maintenance system's own table at two sizes, connected by the commands, with the script's indexes.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { binary, fresh, psql } from "./data.js";
import { ask, folder, inTurn, run, serve } from "./tools.js";

const SIGN_INS = 200;

/** Every tenth row is a requester, and the first half are the system's own users. @type {(rows: number, key: string) => string} */
const schema = (rows, key) => `
  CREATE TABLE "Craft" ("CraftPK" INTEGER PRIMARY KEY, "CraftName" VARCHAR(40));
  CREATE TABLE "Labor" ("LaborPK" ${key} PRIMARY KEY, "LaborID" CHAR(16) NOT NULL, "LaborName" VARCHAR(50), "Email" VARCHAR(60),
    "LaborType" CHAR(3) NOT NULL, "CraftPK" INTEGER REFERENCES "Craft", "Active" SMALLINT NOT NULL, "UserGUID" VARCHAR(38), "MemberID" INTEGER);
  INSERT INTO "Craft" VALUES (1, 'Mechanic');
  WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${rows})
  INSERT INTO "Labor" ("LaborID", "LaborName", "Email", "LaborType", "CraftPK", "Active", "UserGUID", "MemberID")
  SELECT 'L' || n, 'Number' || n || ', Worker', 'worker' || n || '@example.com', CASE WHEN n % 10 = 0 AND n > ${rows / 2} THEN 'REQ' ELSE 'EMP' END, 1, 1,
    CASE WHEN n <= ${rows / 2} THEN '00000000-0000-4000-8000-' || (100000000000 + n) END, CASE WHEN n <= ${rows / 2} THEN n END FROM numbers`;

/** @type {(rows: number, onPostgres: boolean) => Promise<import("./tools.js").Server>} */
async function connected(rows, onPostgres) {
  const name = `mapped_${rows}_${onPostgres}`;
  const [data, map] = [join(folder, name), join(folder, `${name}.json`)];
  const place = ["--data-dir", data, ...(onPostgres ? ["--database-url", fresh(name)] : [])];
  const url = onPostgres ? ["--url", fresh(`${name}_cmms`)] : [];
  /** @type {(sql: string) => string} */
  const asOwner = (sql) => (onPostgres ? psql(`${name}_cmms`, sql) : run("sqlite3", [join(data, "entities/cmms.sqlite"), `;${sql}`]));
  /** @type {(command: string, ...more: string[]) => string} */
  const database = (command, ...more) => run(binary, ["database", command, "cmms", ...more, ...place]);

  const token = run(binary, ["token", "create", "--name", "Benchmark", "--role", "admin", ...place]).trim();
  mkdirSync(join(data, "entities"), { recursive: true });
  asOwner(schema(rows, onPostgres ? "SERIAL" : "INTEGER"));
  database("inspect", "--map", map, ...url);
  writeFileSync(map, JSON.stringify({ ...JSON.parse(readFileSync(map, "utf8")), only: [{ column: "LaborType", values: ["EMP"] }] }));
  asOwner(database("inspect", "--map", map, "--script", ...url));
  database("add", "--map", map, ...url);
  database("adopt-users");
  if (onPostgres) psql(name, "VACUUM ANALYZE");
  const server = await serve(binary, ["serve", "--listen", "127.0.0.1:0", ...place], token);
  await ask(server, 'mutation { createProvider(input: {key: "sso", name: "SSO", accessRules: [{database: "cmms"}]}) { __typename } }');
  return server;
}

/** The median milliseconds of real first sign-ins, at each server in turn.
 * @type {(entrants: [import("./tools.js").Server, (n: number) => string][]) => Promise<number[]>} */
async function signIns(entrants) {
  const times = entrants.map(() => /** @type {number[]} */ ([]));
  for (let n = 0; n < SIGN_INS; n++) {
    for (const [index, [server, mailbox]] of entrants.entries()) {
      const identity = `{provider: "sso", subject: "${mailbox(n)}", name: "New Hire", email: "${mailbox(n)}@example.com", emailStatus: VERIFIED}`;
      const start = performance.now();
      await ask(server, `mutation { provisionUser(identity: ${identity}) { change { id } user { memberId } } }`);
      times[index]?.push(performance.now() - start);
    }
  }
  return times.map((all) => all.sort((a, b) => a - b)[SIGN_INS >> 1] ?? NaN);
}

/** Each kind of work, with its milliseconds at ten times `rows`, and at `rows`.
 * @type {(rows: number, onPostgres: boolean) => Promise<[string, number[]][]>} */
export async function atTenTimes(rows, onPostgres) {
  const [large, small] = [await connected(rows * 10, onPostgres), await connected(rows, onPostgres)];
  const byMember = 'query($n: Int!) { user(by: {memberId: $n}) { labor(database: "cmms") { laborId name craft } } }';
  const byId = { query: `{ labor(database: "cmms", laborId: "l${rows - 1}") { name craft } }`, upTo: 1 };
  /** @type {(size: number) => (n: number) => string} */
  const existing = (size) => (n) => `worker${size - 1 - n * 10}`;
  /** @type {(n: number) => string} */
  const hire = (n) => `hire${n}`;
  return [
    ["a lookup by Member ID", await inTurn("median", 1, [large, { query: byMember, upTo: rows * 5 }], [small, { query: byMember, upTo: rows / 2 }])],
    ["a lookup by Labor ID", await inTurn("median", 1, [large, byId], [small, byId])],
    ["a first sign-in to an existing row", await signIns([[large, existing(rows * 10)], [small, existing(rows)]])],
    ["a first sign-in that creates a row", await signIns([[large, hire], [small, hire]])],
  ];
}
