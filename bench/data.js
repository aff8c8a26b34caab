// Installations with two labors for each User.

import { join } from "node:path";
import { ask, file, folder, run, serve, timed } from "./tools.js";

export const USERS = 100_000;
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
export const labors = (count) => csv("labor_id,name,email", count, (n) => `L${n},Worker ${n},worker${n}@example.com`);

/** @typedef {{ seconds: number, megabytes: number }} Cost */
/** @typedef {{ server: import("./tools.js").Server, place: string[], ofLabors: Cost, ofUsers: Cost }} Installation */

/** Each User has a login at the provider `sso`, and a Labor in `prod` and in `test`.
 * @type {(name: string, users: number, onPostgres: boolean, options?: { autovacuum: boolean }) => Promise<Installation>} */
export async function installation(name, users, onPostgres, { autovacuum } = { autovacuum: true }) {
  const place = ["--data-dir", join(folder, name), ...(onPostgres ? ["--database-url", fresh(name)] : [])];
  if (onPostgres) psql("postgres", `ALTER SYSTEM SET autovacuum = ${autovacuum}`, "SELECT pg_reload_conf()");
  const token = run(binary, ["token", "create", "--name", "Benchmark", "--role", "admin", ...place]).trim();
  const server = await serve(binary, ["serve", "--listen", "127.0.0.1:0", ...place], token);
  for (const key of onPostgres ? ["prod", "test"] : ["test"]) {
    const url = onPostgres ? `, url: "${fresh(`${name}_${key}`)}"` : "";
    await ask(server, `mutation { addDatabase(input: {key: "${key}", name: "${key}", purpose: ${key === "prod" ? "PRODUCTION" : "TEST"}${url}}) { __typename } }`);
  }
  await ask(server, 'mutation { createProvider(input: {key: "sso", name: "SSO", accessRules: [{database: "prod"}]}) { __typename } }');
  const ofLabors = timed(binary, ["import", "labors", labors(users), "--database", "prod", ...place]);
  run(binary, ["import", "labors", labors(users), "--database", "test", ...place]);
  /** @type {(n: number) => string} */
  const rows = (n) => ["prod", "test"].map((key) => `${n},Worker ${n},worker${n}@example.com,${key},L${n},sso,s${n}`).join("\n");
  const ofUsers = timed(binary, ["import", "users", csv("member_id,name,email,database,labor_id,provider,subject", users, rows), ...place]);
  return { server, place, ofLabors, ofUsers };
}
