// Runs the audits of the GraphQL over HTTP specification against the URL in the first argument.

import { auditServer } from "graphql-http";

const results = await auditServer({ url: process.argv[2] ?? "" });
const failed = results.flatMap((result) => (result.status === "ok" ? [] : [`${result.name}: ${result.reason}`]));
console.log(JSON.stringify({ passed: results.length - failed.length, failed }));
