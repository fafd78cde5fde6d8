export interface Count {
  hit: number;
  total: number;
}

export interface FileCoverage {
  path: string;
  lines: Count;
  branches: Count;
}

export function readLcov(report: string): FileCoverage[] {
  return report.split("end_of_record").flatMap((record) => {
    const path = /^SF:(.+)$/m.exec(record)?.[1];
    const count = (entry: RegExp): Count => {
      const hits = [...record.matchAll(entry)].map((match) => Number(match[1]));
      return { hit: hits.filter((times) => times > 0).length, total: hits.length };
    };
    return path ? [{ path, lines: count(/^DA:\d+,(\d+)/gm), branches: count(/^BRDA:\d+,\d+,\d+,(\d+|-)/gm) }] : [];
  });
}

export function sum(counts: readonly Count[]): Count {
  return counts.reduce((a, b) => ({ hit: a.hit + b.hit, total: a.total + b.total }), { hit: 0, total: 0 });
}
