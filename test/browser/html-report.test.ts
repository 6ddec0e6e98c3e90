import { chromium, type Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { renderReport, type Report } from '../../src/diff.js';
import { runCli } from '../cli/run-cli.js';
import { auditOf, rulesWith } from '../tools/impact/dead/mill.js';
import { MARKUP, reportFor, reportWithMarkup } from '../tools/report/reports.js';

let browser: Browser;

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
});
afterAll(() => browser.close());

/** Every page must also load nothing and log nothing, which is where a breach of its policy would show. */
async function open(report: Report, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, offline: true, ...options });
  const complaints: string[] = [];
  page.on('request', (request) => complaints.push(request.url()));
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  onTestFinished(async () => {
    await page.close();
    expect(complaints).toEqual([]);
  });
  await page.setContent(renderReport(report, 'html'));
  return page;
}

async function shop() {
  const sources = ['before.js#register', 'after.js#standard', '--dashboards', 'dashboards', '--rules', 'rules'];
  return JSON.parse(
    (await runCli(['diff', ...sources, '--format', 'json'], { cwd: 'fixtures/shop' })).stdout,
  ) as Report;
}

it("draws the shop's panels where the dashboard has them, each with its verdict", async () => {
  const report = await shop();
  const page = await open(report);
  const panels = report.dashboards[0].panels.filter(({ type }) => type !== 'row');
  const grid = await page.locator('.grid').first().boundingBox();
  const tops = new Map();
  for (const { title, grid: place } of panels) {
    const tile = page.locator('.grid .tile', { has: page.getByText(title, { exact: true }) });
    const box = await tile.boundingBox();
    expect([Math.round(((box.x - grid.x) / grid.width) * 24), Math.round((box.width / grid.width) * 24)]).toEqual([
      place.x,
      place.w,
    ]);
    tops.set(place.y, box.y);
    const broken = report.queries.some(({ owner, verdict }) => owner === title && verdict === 'broken');
    expect((await tile.locator('.verdict').innerText()).startsWith('broken')).toBe(broken);
  }
  const order = [...tops].sort(([a], [b]) => a - b).map(([, top]) => top);
  expect(order.length).toBeGreaterThan(1);
  expect(order).toEqual(order.toSorted((a, b) => a - b));
});

it('shows the cause and the remedy on a click', async () => {
  const page = await open(await reportFor());
  await page.getByRole('button', { name: 'Job rate' }).click();
  const dialog = page.getByRole('dialog', { name: 'Job rate' });
  expect(await dialog.locator('mark').innerText()).toBe('jobs');
  expect(await dialog.innerText()).toMatch(/work\.json:16:20[^]*jobs_total[^]*naming: 'legacy'/);
});

it('filters by verdict and by what a panel reads', async () => {
  const page = await open(await reportFor());
  const active = () => page.locator('button.tile:not([inert]) .name').allInnerTexts();
  await page.getByRole('checkbox', { name: 'broken' }).uncheck();
  expect(await active()).toEqual(['Depth', 'Down']);
  await page.getByRole('checkbox', { name: 'broken' }).check();
  await page.getByRole('searchbox').fill('CAFÉ sum(');
  expect(await active()).toEqual(['Job rate']);
  expect(await page.getByRole('heading', { name: 'work.yml' }).isVisible()).toBe(false);
  expect(await page.getByRole('status').innerText()).toBe('1 of 4 panels and rules');
});

it('marks the dead queries of an audit, and says why on a click', async () => {
  const page = await open(await auditOf({ 'mon/rules.yml': rulesWith('mill_sacks > 1', 'mill_wheel_speed') }));
  expect(await page.getByRole('heading', { level: 1 }).innerText()).toMatch(/^Fails\s+1 query is dead$/);
  await page.getByRole('checkbox', { name: 'unaffected' }).uncheck();
  await page.locator('button.tile:not([inert])').click();
  const dialog = page.getByRole('dialog', { name: 'A0' });
  expect(await dialog.locator('mark').innerText()).toBe('mill_sacks');
  expect(await dialog.innerText()).toContain('the nearest is mill_sacks_total');
});

it('lets the keyboard skip the list of causes', async () => {
  const page = await open(await shop());
  await page.getByRole('checkbox', { name: 'unrelated' }).focus();
  for (const key of ['Tab', 'Enter', 'Tab']) await page.keyboard.press(key);
  expect(await page.locator('.tile:focus').count()).toBe(1);
});

it('works by keyboard alone', async () => {
  const page = await open(await reportFor());
  const focused = () => page.locator(':focus').innerText();
  await page.keyboard.press('/');
  await page.keyboard.type('sum(');
  for (let tabs = 0; tabs < 12 && !(await focused()).startsWith('Job rate'); tabs++) await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  expect(await page.getByRole('dialog', { name: 'Job rate' }).isVisible()).toBe(true);
  await page.keyboard.press('Escape');
  expect(await page.getByRole('dialog').isVisible()).toBe(false);
  expect(await focused()).toMatch(/^Job rate/);
});

describe.each(['light', 'dark'])('in %s', (colorScheme) => {
  const luminance = (color: string) => {
    const [r, g, b] = color.match(/[\d.]+/g).map((part) => ((Number(part) / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };

  it('each verdict, and dead, has a colour of its own, with the contrast that WCAG AA asks for', async () => {
    const [report, audited] = [await reportFor(), await auditOf({ 'mon/rules.yml': rulesWith('mill_sacks') })];
    const page = await open({ ...report, queries: [...report.queries, ...audited.queries] }, { colorScheme });
    const colors = await page.locator('fieldset label').evaluateAll((labels) =>
      labels.map((label) => {
        label.querySelector('input').disabled = false;
        const { color, backgroundColor } = getComputedStyle(label);
        return [color, backgroundColor];
      }),
    );
    expect(new Set(colors.map(([, background]) => background)).size).toBe(6);
    for (const [ink, paper] of colors.map((pair) => pair.map(luminance))) {
      expect(colorScheme === 'dark' ? ink / paper : paper / ink).toBeGreaterThan(4.5);
    }
  });
});

it('fits a phone', async () => {
  const page = await open(await shop(), { viewport: { width: 360, height: 700 } });
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
});

describe("markup in users' titles, queries and labels", () => {
  const shown = MARKUP.slice(0, MARKUP.indexOf('\u001b'));

  it('stays text in the page, even with its policy lifted', async () => {
    const page = await open(await reportWithMarkup(), { bypassCSP: true });
    await page.locator('button.tile.broken', { hasText: '<img' }).click();
    expect(await page.locator('#details-title').innerText()).toContain(shown);
    expect(await page.locator('#details pre').innerText()).toContain('<img src=x');
    expect(await page.locator('aside').textContent()).toContain(shown);
    expect([await page.locator('img').count(), await page.locator('script').count()]).toEqual([0, 1]);
    expect(await page.evaluate('window.ran')).toBeUndefined();
  });

  it("stays text in the JUnit report, as the browser's XML parser reads it", async () => {
    const report = await reportWithMarkup();
    const page = await open(report);
    const parsed = await page.evaluate(
      (xml) => {
        const elements = [...new DOMParser().parseFromString(xml, 'application/xml').querySelectorAll('*')];
        return {
          tags: [...new Set(elements.map(({ tagName }) => tagName))],
          names: elements.map((each) => each.getAttribute('name')),
        };
      },
      renderReport(report, 'junit'),
    );
    expect(parsed.tags.sort()).toEqual(['failure', 'skipped', 'system-out', 'testcase', 'testsuite', 'testsuites']);
    expect(parsed.names).toContainEqual(expect.stringContaining(`panel "${shown}`));
  });
});
