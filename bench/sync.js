// What a sync of a whole directory costs, at two sizes. `.ci/run sync` runs it.

import { binary, csv, installation } from "./data.js";
import { ask, run, timed } from "./tools.js";

const SIZES = [100_000, 10_000];
const ROUNDS = 7;
const LEAVERS = 20;
const MOST = 12;

/** Everyone has a login, a group and two labors, and both switches are on.
 * @type {(size: number, onPostgres: boolean) => Promise<{ unchanged: string[], leavers: string[], changes: () => Promise<number> }>} */
async function company(size, onPostgres) {
  const { server, place } = await installation(`sync${size}${onPostgres}`, size, onPostgres);
  const rules = '[{database: "prod", group: "Crew"}, {database: "test", group: "Crew"}]';
  await ask(server, `mutation { updateProvider(key: "sso", input: {followGroups: true, copyToLabor: true, accessRules: ${rules}}) { __typename } }`);

  /** @type {(count: number) => string[]} */
  const command = (count) => {
    const file = csv("id,displayName,mail,accountEnabled,groups", count, (n) => `s${n},Worker ${n},worker${n}@example.com,true,Crew;Site ${n % 40}`);
    return ["sync", file, "--provider", "sso", "--json", ...place];
  };
  const changes = async () => (await ask(server, "{ changes { totalCount } }")).changes.totalCount;
  const unchanged = command(size);
  const answer = JSON.parse(run(binary, unchanged));
  if (answer.unchanged !== size) throw new Error(JSON.stringify(answer).slice(0, 400));
  return { unchanged, leavers: [...command(size - LEAVERS), "--dry-run"], changes };
}

/** The median at each size, taken in turn. @type {(work: string, commands: string[][], most?: number) => void} */
function atTenTimes(work, commands, most) {
  const rounds = Array.from({ length: ROUNDS }, () => commands.map((words) => timed(binary, words)));
  const [large = NaN, small = NaN] = commands.map((_, index) => rounds.map((round) => round[index]?.seconds ?? NaN).sort((a, b) => a - b)[ROUNDS >> 1]);
  const megabytes = Math.max(...rounds.map((round) => round[0]?.megabytes ?? NaN));
  const verdict = most === undefined ? "" : `≤ ${most}×: ${large / small <= most ? "met" : "**missed**"}`;
  console.log(`| ${work} | ${large.toFixed(2)} s, ${megabytes.toFixed(0)} MB | ${small.toFixed(2)} s | ${(large / small).toFixed(1)}× | ${verdict} |`);
}

console.log("| a sync | of 100,000 | of 10,000 | ratio | target |\n|---|---|---|---|---|");
for (const onPostgres of [false, true]) {
  const companies = [];
  for (const size of SIZES) companies.push(await company(size, onPostgres));
  const before = await Promise.all(companies.map(({ changes }) => changes()));

  const engine = onPostgres ? "PostgreSQL" : "SQLite";
  atTenTimes(`unchanged, on ${engine}`, companies.map(({ unchanged }) => unchanged), MOST);
  atTenTimes(`the preview of ${LEAVERS} leavers, on ${engine}`, companies.map(({ leavers }) => leavers));

  const after = await Promise.all(companies.map(({ changes }) => changes()));
  if (String(before) !== String(after)) throw new Error("a sync of unchanged people made a change");
}
process.exit();
