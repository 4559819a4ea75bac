// npm run bench -- [--tiny] [--write] [--without contender,…] [workload…]
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';
import { chart } from './chart.mjs';
import { measure } from './measure.mjs';
import { COMPARISONS, OURS, STUDIES } from './plan.mjs';
import { report } from './report.mjs';

const { values: flags, positionals: names } = parseArgs({
  options: { tiny: { type: 'boolean' }, write: { type: 'boolean' }, without: { type: 'string' } },
  allowPositionals: true,
});
const known = [...COMPARISONS, ...STUDIES].map(({ name }) => name);
if (names.some((name) => !known.includes(name)))
  throw new Error(`The workloads are ${known.join(', ')}.`);
if (flags.write && (flags.tiny || flags.without || names.length))
  throw new Error('--write needs a whole run.');

const isChosen = ({ name }) => !names.length || names.includes(name);

function run(workload, entrants) {
  console.error(`${workload.title}…`);
  const sized = entrants.map((each) =>
    flags.tiny ? { ...each, size: 2 * Math.ceil(each.size / 200) } : each,
  );
  return measure(workload, sized, { isTiny: flags.tiny });
}

const comparisons = [];
for (const workload of COMPARISONS.filter(isChosen)) {
  const { size, peers, scales } = workload;
  const contenders = [OURS, ...peers.filter((peer) => !flags.without?.split(',').includes(peer))];
  const results = await run(
    workload,
    contenders.map((contender) => ({ contender, size })),
  );
  const sizes = contenders
    .slice(0, 2)
    .flatMap((contender) =>
      [size, size * 10].map((each) => ({ contender, size: each, weigh: contender === OURS })),
    );
  comparisons.push({ ...workload, results, scaling: scales && (await run(workload, sizes)) });
}
const studies = [];
for (const workload of STUDIES.filter(isChosen)) {
  studies.push({ ...workload, results: await run(workload, workload.entrants) });
}

const page = fileURLToPath(new URL('../docs/benchmark.md', import.meta.url));
const tidy = async (text) => format(text, { ...(await resolveConfig(page)), parser: 'markdown' });
const figures = report(comparisons, studies);
console.log(flags.tiny ? 'Every contender gave the right results.' : await tidy(figures));
if (flags.write) {
  const marked = /(?<=<!-- figures -->)[^]*(?=<!-- \/figures -->)/;
  writeFileSync(
    page,
    await tidy(readFileSync(page, 'utf8').replace(marked, () => `\n\n${figures}\n\n`)),
  );
  writeFileSync(new URL('../docs/benchmark.svg', import.meta.url), chart(comparisons));
}
