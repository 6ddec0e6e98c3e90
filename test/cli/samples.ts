/** A small service whose counter `jobs` gains `_total`, with a dashboard and rules that read it. */
export const OLD_PAGE = `# HELP jobs Jobs done.
# TYPE jobs counter
jobs{queue="café"} 3
# HELP depth Jobs waiting.
# TYPE depth gauge
depth 7
`;

export const NEW_PAGE = OLD_PAGE.replaceAll('jobs', 'jobs_total');

export function dashboardWith(...panels: [title: string, expr: string][]) {
  const grid = panels.map(([title, expr], index) => ({
    title,
    type: 'timeseries',
    gridPos: { x: (index % 2) * 12, y: Math.floor(index / 2) * 8, w: 12, h: 8 },
    targets: [{ expr }],
  }));
  return `${JSON.stringify({ title: 'Work', schemaVersion: 39, panels: grid }, null, 2)}\n`;
}

export const DASHBOARD = dashboardWith(['Job rate', 'sum(rate(jobs{queue="café"}[5m]))'], ['Depth', 'depth']);

export const RULES = `groups:
  - name: work
    rules:
      - alert: JobsStalled
        expr: rate(jobs{queue="café"}[5m]) == 0
      - alert: Down
        expr: up == 0
`;

export const PROJECT = { 'old.prom': OLD_PAGE, 'new.prom': NEW_PAGE, 'work.json': DASHBOARD, 'work.yml': RULES };
