// Installations with two labors for each User, and the same rows for the peer.

import { createServer } from "node:net";
import { once } from "node:events";
import { join } from "node:path";
import { ask, file, folder, run, serve, timed } from "./tools.js";

export const binary = process.argv[2] ?? "target/release/laborlink";

/** @type {(database: string) => string} */
export const postgres = (database) => new URL(database, process.env.TEST_POSTGRES_URL).href;

/** @type {(database: string, ...commands: string[]) => string} */
export const psql = (database, ...commands) => run("psql", ["-qv", "ON_ERROR_STOP=1", postgres(database), "-c", "SET client_min_messages = warning", ...commands.flatMap((sql) => ["-c", sql])]);

/** @type {(name: string) => string} */
export function fresh(name) {
  psql("postgres", `DROP DATABASE IF EXISTS ${name}`, `CREATE DATABASE ${name}`);
  return postgres(name);
}

/** @type {(header: string, count: number, line: (n: number) => string) => string} */
export const csv = (header, count, line) => file(`${header.length}-${count}.csv`, [header, ...Array.from({ length: count }, (_, n) => line(n + 1)), ""].join("\n"));

/** @type {(count: number) => string} */
const labors = (count) => csv("labor_id,name,email", count, (n) => `L${n},Worker ${n},worker${n}@example.com`);

/** @typedef {{ server: import("./tools.js").Server, place: string[], imported: { seconds: number, megabytes: number } }} Installation */

/** `imported` is the cost of the import into `prod`. @type {(name: string, users: number, onPostgres: boolean) => Promise<Installation>} */
export async function installation(name, users, onPostgres) {
  const place = ["--data-dir", join(folder, name), ...(onPostgres ? ["--database-url", fresh(name)] : [])];
  const token = run(binary, ["token", "create", "--name", "Benchmark", "--role", "admin", ...place]).trim();
  const server = await serve(binary, ["serve", "--listen", "127.0.0.1:0", ...place], token);
  for (const key of onPostgres ? ["prod", "test"] : ["test"]) {
    const url = onPostgres ? `, url: "${fresh(`${name}_${key}`)}"` : "";
    await ask(server, `mutation { addDatabase(input: {key: "${key}", name: "${key}"${url}}) { __typename } }`);
  }
  await ask(server, 'mutation { createProvider(input: {key: "sso", name: "SSO", accessRules: [{database: "prod"}]}) { __typename } }');
  const imported = timed(binary, ["import", "labors", labors(users), "--database", "prod", ...place]);
  run(binary, ["import", "labors", labors(users), "--database", "test", ...place]);
  /** @type {(n: number) => string} */
  const rows = (n) => ["prod", "test"].map((key) => `${n},Worker ${n},worker${n}@example.com,${key},L${n}`).join("\n");
  run(binary, ["import", "users", csv("member_id,name,email,database,labor_id", users, rows), ...place]);
  if (onPostgres) for (const suffix of ["", "_prod", "_test"]) psql(name + suffix, "VACUUM ANALYZE");
  return { server, place, imported };
}

/** The most megabytes that a users file, a remap with new emails, or a rehearsal takes, each with this many rows.
 * @type {(count: number) => Promise<number>} */
export async function otherFiles(count) {
  const { server, place } = await installation("moving", 0, false);
  await ask(server, 'mutation { createProvider(input: {key: "old", name: "Old", accessRules: []}) { __typename } }');
  run(binary, ["import", "labors", labors(count), "--database", "prod", ...place]);
  const commands = [
    ["import", "users", csv("member_id,name,email,database,labor_id,provider,subject", count, (n) => `${n},Worker ${n},worker${n}@example.com,prod,L${n},old,worker${n}@corp`)],
    ["remap", csv("old_subject,new_subject,new_email", count, (n) => `worker${n}@corp,new-${n},worker${n}@new.example`), "--from", "old", "--to", "sso"],
    ["rehearse", csv("subject,email", count, (n) => `new-${n},worker${n}@new.example`), "--provider", "sso"],
  ];
  return Math.max(...commands.map((words) => timed(binary, [...words, ...place]).megabytes));
}

/** The seconds that a plain bulk insert of the same rows into the same table takes. @type {(count: number) => number} */
export function bulkInsert(count) {
  const place = join(folder, "bulk");
  run(binary, ["check", "--data-dir", place]);
  const commands = [`.import --csv --schema temp ${labors(count)} given`, "INSERT INTO labor (labor_id, name, email) SELECT * FROM given"];
  return timed("sqlite3", [join(place, "entities/prod.sqlite"), ...commands]).seconds;
}

/** PostGraphile follows foreign keys, so it gets the rows of all three databases in one.
 * @type {(source: string) => Promise<import("./tools.js").Server>} */
export async function peer(source) {
  fresh("peer");
  /** @type {(table: string, database: string, query: string) => string} */
  const copy = (table, database, query) => `\\copy ${table} FROM PROGRAM 'psql ${postgres(database)} -c "COPY (${query.replaceAll("'", "''")}) TO STDOUT"'`;
  psql(
    "peer",
    `CREATE TABLE account (member_id int PRIMARY KEY, name text, email text);
     CREATE TABLE db (key text PRIMARY KEY);
     CREATE TABLE labor (db text, pk int, labor_id text, name text, email text, PRIMARY KEY (db, pk));
     CREATE TABLE container (member_id int REFERENCES account, db text REFERENCES db, PRIMARY KEY (member_id, db));
     CREATE TABLE resource (member_id int, db text, pk int, PRIMARY KEY (member_id, db),
       FOREIGN KEY (member_id, db) REFERENCES container, FOREIGN KEY (db, pk) REFERENCES labor)`,
    copy("account", source, "SELECT member_id, name, email FROM user_account"),
    copy("db", source, "SELECT key FROM entity_database"),
    ...["prod", "test"].map((key) => copy("labor", `${source}_${key}`, `SELECT '${key}', labor_pk, labor_id, name, email FROM labor`)),
    copy("container", source, "SELECT member_id, database_key FROM user_container"),
    copy("resource", source, "SELECT member_id, database_key, labor_pk FROM user_container_resource"),
    "VACUUM ANALYZE",
  );
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (probe.address());
  probe.close();
  const flags = ["--connection", postgres("peer"), "--host", "127.0.0.1", "--port", `${port}`, "--disable-query-log", "--disable-graphiql"];
  return serve(join(import.meta.dirname, "node_modules/.bin/postgraphile"), flags, "");
}
