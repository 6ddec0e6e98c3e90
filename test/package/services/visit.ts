import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';

/** Makes the same three requests to every service, and gives its scrape output. */
export async function visit(server: Server): Promise<string> {
  if (!server.listening) await new Promise((ready) => server.once('listening', ready));
  const get = async (path: string) => {
    const response = await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`);
    return response.text();
  };
  for (const path of ['/orders/1', '/orders/2', '/missing']) await get(path);
  return get('/metrics');
}

export function printAndExit(exposition: string): void {
  process.stdout.write(exposition, () => process.exit());
}
