(chart) => {
  // Each label of a Plotly chart that leaves its frame or overlaps another.
  const kinds = 'text[class$="title"], .annotation-text, .legendtext, [class$="tick"] text';
  const labels = [...chart.querySelectorAll(kinds)]
    .map((label) => ({
      text: label.textContent,
      slanted: /rotate\(-?[1-8]\d/.test(label.getAttribute("transform")),
      box: label.getBoundingClientRect(),
    }))
    .filter((label) => label.box.width && label.text.trim());
  const frame = chart.getBoundingClientRect();
  const faults = chart.layout.title.text ? [] : ["no title"];
  for (const [index, { text, box, slanted }] of labels.entries()) {
    const beyond = Math.max(
      frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom,
    );
    if (beyond > 2) faults.push(`clipped: ${text}`);
    for (const other of labels.slice(index + 1)) {
      const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
      const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
      if (across > 2 && down > 4 && !(slanted && other.slanted)) {
        faults.push(`${text} on ${other.text}`);
      }
    }
  }
  return faults;
}
