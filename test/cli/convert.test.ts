import { expect, it } from 'vitest';
import { runCli } from './run-cli.js';

const PAGE = `# HELP jobs_total Jobs.
# TYPE jobs_total counter
jobs_total{"queue.name"="a"} 3
# HELP lag Lag.
# TYPE lag gauge
lag NaN
# HELP size Size.
# TYPE size histogram
size_bucket{le="0.5"} 1
size_bucket{le="+Inf"} 2
size_sum 7
size_count 2
`;

const convert = (input, ...flags) => runCli(['convert', '-', ...flags], { input });

it.each(['openmetrics', 'protobuf', 'json'])('converts to %s and back, with and without --from', async (format) => {
  const { bytes, stdout } = await convert(PAGE, '--to', format);
  expect(stdout).not.toBe(PAGE);
  for (const from of [[], ['--from', format]]) {
    expect(await convert(bytes, '--to', 'text', ...from)).toMatchObject({ code: 0, stdout: PAGE, stderr: '' });
  }
});

it('escapes names on request', async () => {
  expect((await convert(PAGE, '--to', 'text', '--escaping', 'underscores')).stdout).toContain('{queue_name="a"}');
});

it('keeps an unsuffixed name, and says what that costs', async () => {
  const { stdout, stderr } = await convert('# TYPE jobs counter\njobs 1\n', '--to', 'openmetrics');
  expect(stdout).toContain('# TYPE jobs unknown\njobs 1\n');
  expect(stderr).toContain('does not keep the type of a counter without _total (jobs)');
});

it('writes nothing for a page that it cannot read', async () => {
  expect(await convert('a 1\nb x\n', '--to', 'json')).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(':2:3:'),
  });
});
