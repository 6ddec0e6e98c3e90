import { readdirSync, readFileSync } from 'node:fs';
import type { MetricFamily } from '../../../model/family.js';
import { reading, whereAvailable } from './readings.js';

/** The metrics that come from the operating system. */
export function systemFamilies(startSeconds: number): MetricFamily[] {
  const { user, system } = process.cpuUsage();
  const cpu = (name: string, help: string, microseconds: number): MetricFamily =>
    reading(name, help, microseconds / 1e6, undefined, 'counter');
  return [
    cpu('process_cpu_user_seconds_total', 'CPU seconds used in user mode.', user),
    cpu('process_cpu_system_seconds_total', 'CPU seconds used in kernel mode.', system),
    cpu('process_cpu_seconds_total', 'CPU seconds used in user and kernel mode together.', user + system),
    reading('process_start_time_seconds', 'When the process started, as Unix time.', startSeconds, 'omit'),
    ...memory(),
    ...whereAvailable(openDescriptors),
    ...whereAvailable(descriptorLimit),
  ];
}

/** On Linux one file has all three sizes. Elsewhere only the resident size is known. */
function memory(): MetricFamily[] {
  const resident = ['process_resident_memory_bytes', 'Bytes of the process held in RAM.'] as const;
  const sizes = whereAvailable(() => {
    const status = readFileSync('/proc/self/status', 'utf8');
    return [
      ...found(...resident, /\nVmRSS:\s*(\d+)/.exec(status), 1024),
      ...found(
        'process_virtual_memory_bytes',
        'Bytes of address space mapped.',
        /\nVmSize:\s*(\d+)/.exec(status),
        1024,
      ),
      ...found('process_heap_bytes', 'Bytes of private data mapped.', /\nVmData:\s*(\d+)/.exec(status), 1024),
    ];
  });
  if (sizes[0]?.name === resident[0]) return sizes;
  return [...whereAvailable(() => [reading(...resident, process.memoryUsage.rss())]), ...sizes];
}

function openDescriptors(): MetricFamily[] {
  // The listing includes the descriptor that reads it.
  return [reading('process_open_fds', 'File descriptors now open.', readdirSync('/proc/self/fd').length - 1)];
}

function descriptorLimit(): MetricFamily[] {
  const limit = /^Max open files\s+(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'));
  return found('process_max_fds', 'File descriptors that may be open at once.', limit, 1);
}

function found(name: string, help: string, match: RegExpExecArray | null, scale: number): MetricFamily[] {
  return match ? [reading(name, help, Number(match[1]) * scale)] : [];
}
