export const REPORT_FORMATS = ['text', 'json', 'markdown', 'github', 'junit', 'html'] as const;

export type ReportFormat = (typeof REPORT_FORMATS)[number];
