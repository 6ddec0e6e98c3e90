import { readdirSync, readFileSync } from 'node:fs';
import type { MetricFamily } from '../../../model/family.js';
import { reading, whereAvailable } from './readings.js';

/** The metrics that come from the operating system. */
export function systemFamilies(startSeconds: number): MetricFamily[] {
  const { user, system } = process.cpuUsage();
  const cpu = (name: string, help: string, microseconds: number): MetricFamily =>
    ({ ...reading(name, help, microseconds / 1e6), type: 'counter' }) as MetricFamily;
  return [
    cpu('process_cpu_user_seconds_total', 'CPU seconds used in user mode.', user),
    cpu('process_cpu_system_seconds_total', 'CPU seconds used in kernel mode.', system),
    cpu('process_cpu_seconds_total', 'CPU seconds used in user and kernel mode together.', user + system),
    reading('process_start_time_seconds', 'When the process started, as Unix time.', startSeconds, 'omit'),
    ...whereAvailable(() => [
      reading('process_resident_memory_bytes', 'Bytes of the process held in RAM.', process.memoryUsage.rss()),
    ]),
    ...whereAvailable(addressSpace),
    ...whereAvailable(openDescriptors),
    ...whereAvailable(descriptorLimit),
  ];
}

function addressSpace(): MetricFamily[] {
  const status = readFileSync('/proc/self/status', 'latin1');
  return [
    ...found('process_virtual_memory_bytes', 'Bytes of address space mapped.', /^VmSize:\s*(\d+)/m.exec(status), 1024),
    ...found('process_heap_bytes', 'Bytes of private data mapped.', /^VmData:\s*(\d+)/m.exec(status), 1024),
  ];
}

function openDescriptors(): MetricFamily[] {
  // The listing includes the descriptor that reads it.
  return [reading('process_open_fds', 'File descriptors now open.', readdirSync('/proc/self/fd').length - 1)];
}

function descriptorLimit(): MetricFamily[] {
  const limit = /^Max open files\s+(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'));
  return found('process_max_fds', 'File descriptors that may be open at once.', limit, 1);
}

function found(name: string, help: string, match: RegExpExecArray | null, scale: number): MetricFamily[] {
  return match ? [reading(name, help, Number(match[1]) * scale)] : [];
}
