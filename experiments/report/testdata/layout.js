// Lists what a reader would see as a fault of the layout.
(() => {
  const faults = [];
  const page = document.documentElement;
  document.querySelectorAll("details").forEach((details) => (details.open = true));
  if (page.scrollWidth > page.clientWidth) {
    faults.push(`the page is ${page.scrollWidth} wide in a window of ${page.clientWidth}`);
  }
  // A label's box is taller than its letters, so boxes may share a quarter of their height.
  const overlap = (a, b) => {
    const slack = Math.min(a.height, a.width, b.height, b.width) / 4;
    return Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;
  };
  for (const svg of [...document.querySelectorAll("svg")].filter((svg) => svg.checkVisibility())) {
    const name = svg.parentElement.getAttribute("aria-label");
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll("text")]
      .filter((label) => label.textContent.trim() !== "")
      .map((label) => ({ text: label.textContent, box: label.getBoundingClientRect() }));
    labels.forEach(({ text, box }, i) => {
      if (box.left < frame.left || box.right > frame.right || box.top < frame.top || box.bottom > frame.bottom) {
        faults.push(`${name}: "${text}" is clipped`);
      }
      for (const other of labels.slice(0, i).filter((other) => overlap(box, other.box))) {
        faults.push(`${name}: "${text}" overlaps "${other.text}"`);
      }
    });
  }
  return faults;
})();
