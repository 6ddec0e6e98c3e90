import { scrapeAnswerer, type GatherSource, type HandlerOptions } from './scrape.js';

// The parts of `node:http`'s request and response that are used, so that a consumer needs no typings for Node.js.
interface NodeRequest {
  readonly method?: string;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
}

interface NodeResponse {
  readonly headersSent: boolean;
  writeHead(status: number, headers: Record<string, string>): unknown;
  end(body?: Uint8Array): unknown;
}

/** Answers scrapes for `node:http`, Express and whatever else hands over Node's request and response. */
export function metricsHandler(
  registry: Partial<GatherSource>,
  options: HandlerOptions = {},
): (request: NodeRequest, response: NodeResponse) => Promise<void> {
  const answer = scrapeAnswerer(registry, options);
  return async ({ method = 'GET', headers: given }, response) => {
    const { status, headers, body } = await answer({ method, header: (name) => String(given[name] ?? '') });
    // Middleware with a timeout of its own may have answered meanwhile.
    if (response.headersSent) return;
    response.writeHead(status, headers);
    response.end(body);
  };
}

/** Answers scrapes for servers built on the Fetch API's `Request` and `Response`, such as Hono and Next.js. */
export function metricsFetchHandler(
  registry: Partial<GatherSource>,
  options: HandlerOptions = {},
): (request: Request) => Promise<Response> {
  const answer = scrapeAnswerer(registry, options);
  return async ({ method, headers: given }) => {
    const { status, headers, body } = await answer({ method, header: (name) => given.get(name) ?? '' });
    return new Response(body, { status, headers });
  };
}
