// The lines of the benchmark's table.

/** @type {(work: string, measured: string, target: string, met: boolean) => void} */
const report = (work, measured, target, met) => console.log(`| ${work} | ${measured} | ${target} | ${met ? "met" : "**missed**"} |`);

/** @type {(value: number) => string} */
export const rounded = (value) => Number(value.toPrecision(3)).toLocaleString("en");

/** @type {(work: string, both: (number | undefined)[], unit: string, sign: "≥" | "≤", target: number) => void} */
export function ratio(work, [ours = NaN, other = NaN], unit, sign, target) {
  const times = ours / other;
  const measured = `${rounded(ours)}${unit} against ${rounded(other)}${unit}: ${Number(times.toPrecision(2))}×`;
  report(work, measured, `${sign} ${target}×`, sign === "≥" ? times >= target : times <= target);
}

/** @type {(work: string, measured: number, unit: string, most: number) => void} */
export const atMost = (work, measured, unit, most) => report(work, `${Math.round(measured)} ${unit}`, `≤ ${most} ${unit}`, measured <= most);
