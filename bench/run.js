// Builds the data, measures, and prints a table. `.ci/run bench [PART…]` runs it.

import { daily } from "./daily.js";
import { files } from "./files.js";
import { mapped } from "./mapped.js";
import { reads } from "./reads.js";

const PARTS = { reads, daily, files, mapped };

const wanted = process.argv.slice(3);
const unknown = wanted.filter((name) => !(name in PARTS));
if (unknown.length) throw new Error(`There is no part ${unknown}. There are: ${Object.keys(PARTS).join(", ")}.`);

console.log("| work | measured | target | |\n|---|---|---|---|");
for (const [name, part] of Object.entries(PARTS)) {
  if (wanted.length === 0 || wanted.includes(name)) await part();
}
process.exit();
