// The least contrast between a heat map's text and its cells, and the cells' most with the page.
async (chart) => {
  const picture = new Image();
  picture.src = chart.querySelector(".heatmaplayer image").href.baseVal;
  await picture.decode();
  const pen = Object.assign(document.createElement("canvas"), { width: picture.width, height: picture.height }).getContext("2d");
  const page = getComputedStyle(document.querySelector("[data-testid=stApp]")).backgroundColor;
  pen.fillStyle = page;
  pen.fillRect(0, 0, picture.width, picture.height);
  pen.drawImage(picture, 0, 0);
  const light = (rgb) => [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => sum + weight * ((rgb[i] / 255 + 0.055) / 1.055) ** 2.4, 0.05);
  const contrast = (a, css) => { const ratio = light(a) / light(css.match(/[\d.]+/g)); return Math.max(ratio, 1 / ratio); };
  const whole = chart.querySelector(".heatmaplayer image").getBoundingClientRect();
  const cells = [...chart.querySelectorAll(".heatmap-label text")].filter((text) => text.textContent).map((text) => {
    const box = text.getBoundingClientRect();
    const x = ((box.x + box.width / 2 - whole.x) / whole.width) * picture.width;
    const y = ((box.y + box.height / 2 - whole.y) / whole.height) * picture.height;
    return [pen.getImageData(x, y, 1, 1).data, getComputedStyle(text).fill];
  });
  return [Math.min(...cells.map(([cell, ink]) => contrast(cell, ink))), Math.max(...cells.map(([cell]) => contrast(cell, page)))];
}
