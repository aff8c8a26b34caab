// Large files: their memory, and how their time grows.

import { join } from "node:path";
import { USERS, binary, csv, installation, labors } from "./data.js";
import { atMost, ratio } from "./report.js";
import { ask, folder, megabytes, run, serve, timed } from "./tools.js";

/** @typedef {import("./data.js").Cost} Cost */

/** The newest change of a kind, undone by a server that has done nothing else.
 * @type {(place: string[], token: string, kind: string) => Promise<Cost>} */
async function undo(place, token, kind) {
  const server = await serve(binary, ["serve", "--listen", "127.0.0.1:0", ...place], token);
  const { changes } = await ask(server, `{ changes(filter: {kinds: ["${kind}"]}, first: 1) { nodes { id } } }`);
  const start = performance.now();
  await ask(server, `mutation { undoChange(id: "${changes.nodes[0].id}") { change { id } } }`);
  const cost = { seconds: (performance.now() - start) / 1000, megabytes: megabytes(server) };
  process.kill(server.pid);
  return cost;
}

/** @type {(count: number) => Promise<[string, Cost][]>} */
async function costs(count) {
  const { server, place, ofLabors, ofUsers } = await installation(`files_${count}`, count, false);
  await ask(server, 'mutation { createProvider(input: {key: "new", name: "New", accessRules: [{database: "prod"}]}) { __typename } }');
  const map = csv("old_subject,new_subject,new_email", count, (n) => `s${n},new-${n},worker${n}@new.example`);
  const remap = timed(binary, ["remap", map, "--from", "sso", "--to", "new", ...place]);
  const people = csv("subject,email", count, (n) => `new-${n},worker${n}@new.example`);
  const rehearsal = timed(binary, ["rehearse", people, "--provider", "new", ...place]);
  await undo(place, server.token, "REMAP_LOGINS");
  return [
    ["a labors import", ofLabors],
    ["a users import", ofUsers],
    ["its undo", await undo(place, server.token, "IMPORT_USERS")],
    ["a remap with new emails", remap],
    ["a rehearsal", rehearsal],
  ];
}

/** The seconds that a plain bulk insert of the same rows into the same table takes. @type {(count: number) => number} */
function bulkInsert(count) {
  const place = join(folder, "bulk");
  run(binary, ["check", "--data-dir", place]);
  const commands = [`.import --csv --schema temp ${labors(count)} given`, "INSERT INTO labor (labor_id, name, email) SELECT * FROM given"];
  return timed("sqlite3", [join(place, "entities/prod.sqlite"), ...commands]).seconds;
}

export async function files() {
  const [few, many] = [await costs(USERS / 10), await costs(USERS)];
  for (const [name, cost] of many) atMost(`memory for ${name}`, cost.megabytes, "MB", 600);
  for (const [index, [name, cost]] of many.entries()) ratio(`time for ${name}, against 10,000`, [cost.seconds, few[index]?.[1].seconds], " s", "≤", 13);
  ratio("a labors import, against a bulk insert", [many[0]?.[1].seconds, bulkInsert(USERS)], " s", "≤", 10);
}
