// A made-up plant with ordinary dirt, the same for each size and run.

import { createRequire } from "node:module";

/** @type {any} */
const faker = createRequire(import.meta.url)("@faker-js/faker");

export const DOMAIN = "plant.example";
export const OLD_DOMAIN = "oldplant.example";
export const SHARED_MAILBOX = `workshop@${DOMAIN}`;

/** The commonest given names come first. */
const NICKNAMES = new Map(
  `James Jim, Robert Bob, Michael Mike, William Bill, David Dave, Richard Dick, Joseph Joe, Thomas Tom, Elizabeth Liz,
   Christopher Chris, Charles Chuck, Daniel Dan, Matthew Matt, Anthony Tony, Margaret Peggy, Jennifer Jenny, Patricia Patty,
   Steven Steve, Andrew Andy, Kenneth Ken, Susan Sue, Edward Ted, Timothy Tim, Rebecca Becky, Nicholas Nick, Katherine Kate,
   Lawrence Larry, Deborah Debbie, Francisco Paco, Alexander Sasha, Henry Hank, Dorothy Dot`
    .split(/,\s+/)
    .map((pair) => /** @type {[string, string]} */ (pair.split(" "))),
);

/** @typedef {{ id: string, given: string, surname: string, name: string, email: string }} Labor */
/** `own` has their Labor IDs, and a stranger has none. @typedef {{ subject: string, name: string, email: string, own: string[] }} Account */
/** @typedef {{ labors: Labor[], duplicates: [string, string][], accounts: Account[], strangers: Account[] }} Plant */

/** @type {(text: string) => string} */
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").replace(/ß/g, "ss");

/** @type {(size: number) => Plant} */
export function plant(size) {
  const dice = new faker.Faker({ locale: [faker.base], seed: 2400 });
  /** @type {(share: number) => boolean} */
  const chance = (share) => dice.number.float() < share;
  /** @type {(below: number) => number} */
  const index = (below) => dice.number.int(below - 1);

  /** Of English, German and Spanish names. @type {(part: string) => string[]} */
  const names = (part) => {
    const lists = [faker.en, faker.de, faker.es].map((locale) => Object.values(locale.person[part]).flat());
    return dice.helpers.shuffle([...new Set(lists.flat())]);
  };
  /** By Zipf's law: `offset` says how flat the top of the list is. @type {(list: string[], offset: number) => () => string} */
  const drawing = (list, offset) => () => list[Math.floor(offset * ((list.length + offset) / offset) ** dice.number.float() - offset)] ?? "";
  const given = drawing([...NICKNAMES.keys(), ...names("first_name")], 10);
  const surname = drawing(names("last_name"), 20);

  /** @type {(word: string) => string} */
  function mistyped(word) {
    const at = index(word.length - 1);
    const [before, letter, next, after] = [word.slice(0, at), word[at], word[at + 1], word.slice(at + 2)];
    const other = "aeinrstl"[index(8)];
    return before + dice.helpers.arrayElement([`${next}${letter}`, `${letter}`, `${letter}${other}`, `${letter}${other}${next}`]) + after;
  }

  /** As a clerk has entered it. @type {(first: string, last: string) => string} */
  function written(first, last) {
    if (chance(0.04)) first = mistyped(first);
    if (chance(0.06)) last = mistyped(last);
    if (chance(0.1)) first += ` ${given()[0]}.`;
    if (chance(0.04)) last += ` ${surname()}`;
    let name = chance(0.2) ? `${last}, ${first}` : chance(0.03) ? `${last} ${first}` : `${first} ${last}`;
    if (chance(0.02)) name = `Dr. ${name}`;
    if (chance(0.03)) name += " (nights)";
    if (chance(0.3)) name = chance(0.5) ? plain(name) : name.replace(/[äöü]/g, (letter) => `${plain(letter)}e`);
    return chance(0.1) ? name.toUpperCase() : name;
  }
  /** @type {(first: string) => string} */
  const called = (first) => (chance(0.5) ? (NICKNAMES.get(first) ?? first) : first);

  const taken = new Map();
  /** @type {(first: string, last: string) => string} */
  function mailbox(first, last) {
    const base = plain(`${first}.${last}`).toLowerCase().replace(/[^a-z.]/g, "");
    taken.set(base, (taken.get(base) ?? 0) + 1);
    return taken.get(base) > 1 ? base + taken.get(base) : base;
  }

  /** @type {Plant} */
  const result = { labors: [], duplicates: [], accounts: [], strangers: [] };
  for (let n = 0; result.labors.length < size; n++) {
    const [first, last] = [given(), surname()];
    const own = mailbox(first, last);
    const kind = dice.number.float();
    const usesShared = kind > 0.98;
    const email = kind < 0.3 ? "" : kind < 0.42 ? `${own}@${OLD_DOMAIN}` : usesShared ? SHARED_MAILBOX : `${own}@${DOMAIN}`;
    const labor = { id: `L${n}`, given: first, surname: last, name: written(first, last), email };
    const ids = [labor.id];
    result.labors.push(labor);
    if (n % 59 === 0) {
      result.labors.push({ ...labor, id: `D${n}`, name: written(called(first), last), email: chance(0.2) ? email : "" });
      result.duplicates.push([labor.id, `D${n}`]);
      ids.push(`D${n}`);
    }
    if (n % 7 < 3 && result.accounts.length < size / 2.4) {
      const married = chance(0.01) ? surname() : last;
      const address = usesShared && chance(0.5) ? SHARED_MAILBOX : `${own}@${DOMAIN}`;
      result.accounts.push({ subject: `a${n}`, name: `${called(first)} ${married}`, email: address, own: ids });
    }
  }
  for (let n = 0; n < size / 2.4; n++) {
    // One in a hundred is a namesake on purpose, beside those that chance brings.
    const twin = n % 100 === 0 ? result.labors[index(size)] : undefined;
    const [first, last] = [twin?.given ?? given(), twin?.surname ?? surname()];
    result.strangers.push({ subject: `s${n}`, name: `${called(first)} ${last}`, email: `${mailbox(first, last)}@${DOMAIN}`, own: [] });
  }
  return result;
}
