// A maintenance system's own table at two sizes, connected by the commands, with the script's indexes.

import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { binary, fresh, psql } from "./data.js";
import { ratio } from "./report.js";
import { ask, fixed, folder, inTurn, numbered, oneByOne, run, serve } from "./tools.js";

const SIGN_INS = 200;
const ROWS = 20_000;

/** The first rows are the system's own users, and every tenth of the rest is a requester. @type {(rows: number, users: number, key: string) => string} */
const schema = (rows, users, key) => `
  CREATE TABLE "Craft" ("CraftPK" INTEGER PRIMARY KEY, "CraftName" VARCHAR(40));
  CREATE TABLE "Labor" ("LaborPK" ${key} PRIMARY KEY, "LaborID" CHAR(16) NOT NULL, "LaborName" VARCHAR(50), "Email" VARCHAR(60),
    "LaborType" CHAR(3) NOT NULL, "CraftPK" INTEGER REFERENCES "Craft", "Active" SMALLINT NOT NULL, "UserGUID" VARCHAR(38), "MemberID" INTEGER);
  INSERT INTO "Craft" VALUES (1, 'Mechanic');
  WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${rows})
  INSERT INTO "Labor" ("LaborID", "LaborName", "Email", "LaborType", "CraftPK", "Active", "UserGUID", "MemberID")
  SELECT 'L' || n, 'Number' || n || ', Worker', 'worker' || n || '@example.com', CASE WHEN n % 10 = 0 AND n > ${users} THEN 'REQ' ELSE 'EMP' END, 1, 1,
    CASE WHEN n <= ${users} THEN '00000000-0000-4000-8000-' || (100000000000 + n) END, CASE WHEN n <= ${users} THEN n END FROM numbers`;

/** @type {(name: string, keys: string[], rows: number, users: number, onPostgres: boolean) => Promise<import("./tools.js").Server>} */
export async function connected(name, keys, rows, users, onPostgres) {
  const [data, map] = [join(folder, name), join(folder, `${name}.json`)];
  const place = ["--data-dir", data, ...(onPostgres ? ["--database-url", fresh(name)] : [])];
  const token = run(binary, ["token", "create", "--name", "Benchmark", "--role", "admin", ...place]).trim();
  mkdirSync(join(data, "entities"), { recursive: true });
  for (const key of keys) {
    const url = onPostgres ? ["--url", fresh(`${name}_${key}`)] : [];
    /** @type {(sql: string) => string} */
    const asOwner = (sql) => (onPostgres ? psql(`${name}_${key}`, sql) : run("sqlite3", [join(data, `entities/${key}.sqlite`), `;${sql}`]));
    /** @type {(command: string, ...more: string[]) => string} */
    const database = (command, ...more) => run(binary, ["database", command, key, ...more, ...place]);

    asOwner(schema(rows, users, onPostgres ? "SERIAL" : "INTEGER"));
    rmSync(map, { force: true });
    database("inspect", "--map", map, ...url);
    writeFileSync(map, JSON.stringify({ ...JSON.parse(readFileSync(map, "utf8")), only: [{ column: "LaborType", values: ["EMP"] }] }));
    asOwner(database("inspect", "--map", map, "--script", ...url));
    database("add", "--map", map, ...url);
    database("adopt-users");
    if (onPostgres) asOwner("VACUUM ANALYZE");
  }
  if (onPostgres) psql(name, "VACUUM ANALYZE");
  const server = await serve(binary, ["serve", "--listen", "127.0.0.1:0", ...place], token);
  await ask(server, `mutation { createProvider(input: {key: "sso", name: "SSO", accessRules: [{database: "${keys[0]}"}]}) { __typename } }`);
  return server;
}

/** @type {(server: import("./tools.js").Server, mailbox: (n: number) => string) => (n: number) => Promise<() => Promise<unknown>>} */
const signIn = (server, mailbox) => async (n) => {
  const identity = `{provider: "sso", subject: "${mailbox(n)}", name: "New Hire", email: "${mailbox(n)}@example.com", emailStatus: VERIFIED}`;
  return () => ask(server, `mutation { provisionUser(identity: ${identity}) { change { id } user { memberId } } }`);
};

export async function mapped() {
  for (const engine of ["PostgreSQL", "SQLite"]) {
    /** @type {(rows: number) => Promise<import("./tools.js").Server>} */
    const withRows = (rows) => connected(`mapped_${rows}_${engine.toLowerCase()}`, ["cmms"], rows, rows / 2, engine === "PostgreSQL");
    const [large, small] = [await withRows(ROWS * 10), await withRows(ROWS)];
    const byMember = 'query($n: Int!) { user(by: {memberId: $n}) { labor(database: "cmms") { laborId name craft } } }';
    const byId = fixed(`{ labor(database: "cmms", laborId: "l${ROWS - 1}") { name craft } }`);
    /** @type {(size: number) => (n: number) => string} */
    const existing = (size) => (n) => `worker${size - 1 - n * 10}`;
    /** @type {(n: number) => string} */
    const hire = (n) => `hire${n}`;
    /** @type {(work: string, times: number[]) => void} */
    const report = (work, times) => ratio(`mapped on ${engine}, at 10× the rows: ${work}`, times, " ms", "≤", 1.5);

    report("a lookup by Member ID", await inTurn("median", 1, [large, numbered(byMember, ROWS * 5)], [small, numbered(byMember, ROWS / 2)]));
    report("a lookup by Labor ID", await inTurn("median", 1, [large, byId], [small, byId]));
    report("a first sign-in to an existing row", await oneByOne(SIGN_INS, signIn(large, existing(ROWS * 10)), signIn(small, existing(ROWS))));
    report("a first sign-in that creates a row", await oneByOne(SIGN_INS, signIn(large, hire), signIn(small, hire)));
  }
}
