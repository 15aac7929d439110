const ROW = 24;
const BAR = 170;

function panel(x, title, rows, digits) {
  const most = Math.max(...rows.map(({ value }) => value));
  const bars = rows.map(({ value, isUs }, i) => {
    const [y, width] = [40 + i * ROW, Math.max(1, Math.round((value / most) * BAR))];
    return `<rect x="${x}" y="${y}" width="${width}" height="16" fill="${isUs ? '#0969da' : '#afb8c1'}"/>
<text x="${x + width + 6}" y="${y + 13}">${value.toFixed(digits)}</text>`;
  });
  return [`<text x="${x}" y="24" font-weight="bold">${title}</text>`, ...bars].join('\n');
}

/** Lag beside probe calls, as SVG. */
export function drawChart(peers) {
  const entries = Object.entries(peers);
  const rows = (key) => entries.map(([name, figures]) => ({ value: figures[key], isUs: name.endsWith('Eventually') }));
  const labels = entries.map(([name], i) => `<text x="180" y="${53 + i * ROW}" text-anchor="end">${name}</text>`);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="660" height="${50 + entries.length * ROW}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
${labels.join('\n')}
${panel(190, 'Mean lag (ms)', rows('lag'), 1)}
${panel(430, 'Probe calls in 2 s', rows('calls'), 0)}
</svg>
`;
}
