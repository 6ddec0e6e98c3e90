import { intersects, minVersion, satisfies, validRange } from 'semver';
import { installedPackage, requirementsOf, type Manifest } from './manifest.js';
import { noteAt, type MigrationNote } from './result.js';

/** The version of prom-client whose API the drop-in has. */
export const DROP_IN_VERSION = '15.1.3';
export const DROP_IN_MAJOR = 15;

/** From this major version on, `metrics()` returns a promise, as the drop-in's does. */
export const FIRST_ASYNC_MAJOR = 13;

/** The major version of prom-client that a package runs with. If nothing tells, that of the drop-in. */
export function promClientMajor(manifest: Manifest | undefined): number {
  const range = validRange(requirementsOf(manifest, 'prom-client')[0]?.spec);
  const installed = manifest && installedPackage(manifest.folder, 'prom-client')?.json;
  const version = installed?.get('name').text === 'prom-client' ? installed.get('version').text : undefined;
  if (version !== undefined && (range === null || satisfies(version, range))) return Number.parseInt(version);
  return range === null || allowsMajor(range, DROP_IN_MAJOR) ? DROP_IN_MAJOR : (minVersion(range)?.major ?? 0);
}

/** A spec that is no version range, such as a URL, allows any. */
export function allowsMajor(spec: string, major: number): boolean {
  return validRange(spec) === null || intersects(spec, `${major}.x`);
}

/** What it means for a package that it is written for another prom-client than the one that the drop-in replaces. */
export function versionNotes(manifest: Manifest): MigrationNote[] {
  const major = promClientMajor(manifest);
  const [requirement] = requirementsOf(manifest, 'prom-client');
  const position = requirement?.position ?? manifest.json.position();
  if (/^(?:npm:(?!prom-client@)|git|https?:|patch:)/.test(requirement?.spec ?? '')) {
    return [noteAt(position, 'differs', 'This prom-client is a fork, or is patched. The drop-in lacks its changes.')];
  }
  if (major >= DROP_IN_MAJOR) return [];
  const fact = `This package uses prom-client ${major}, and the drop-in has the API of version ${DROP_IN_MAJOR}.`;
  if (major < FIRST_ASYNC_MAJOR) {
    const advice = 'There, metrics() returns a promise. Upgrade prom-client first, or wrap it with fromPromClient().';
    return [noteAt(position, 'cannot-move', `${fact} ${advice}`)];
  }
  const defaults = 'The default metrics gain nodejs_active_resources, and event loop lag is measured per scrape.';
  const labels = 'A default label no longer replaces a label whose value is 0 or false.';
  return [noteAt(position, 'differs', major === FIRST_ASYNC_MAJOR ? `${fact} ${defaults} ${labels}` : fact)];
}
