// PostGraphile, on a copy of an installation's rows.

import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { fresh, postgres, psql } from "./data.js";
import { serve } from "./tools.js";

/** It follows foreign keys, so it gets the rows of all three databases in one, with an index for each read.
 * @type {(source: string) => Promise<import("./tools.js").Server>} */
export async function peer(source) {
  fresh("peer");
  /** @type {(table: string, database: string, query: string) => string} */
  const copy = (table, database, query) => `\\copy ${table} FROM PROGRAM 'psql ${postgres(database)} -c "COPY (${query.replaceAll("'", "''")}) TO STDOUT"'`;
  psql(
    "peer",
    `CREATE TABLE account (member_id int PRIMARY KEY, name text, email text);
     CREATE TABLE db (key text PRIMARY KEY);
     CREATE TABLE labor (db text, pk int, labor_id text, name text, email text, PRIMARY KEY (db, pk), UNIQUE (db, labor_id));
     CREATE INDEX ON labor (labor_id);
     CREATE TABLE container (member_id int REFERENCES account, db text REFERENCES db, PRIMARY KEY (member_id, db));
     CREATE TABLE resource (member_id int REFERENCES account, db text, pk int, PRIMARY KEY (member_id, db), UNIQUE (db, pk),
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
  const flags = ["-P", "postgraphile/presets/amber", "-c", postgres("peer"), "-n", "127.0.0.1", "-p", `${port}`];
  return serve(join(import.meta.dirname, "node_modules/.bin/postgraphile"), flags, "");
}
