// The report's interactive map. site_map.py makes its data. Names from users' files are only ever set as text.
(() => {
  const data = JSON.parse(document.getElementById("map-data").textContent);
  const plot = document.getElementById("map-plot");
  const schemeMenu = document.getElementById("map-scheme");
  const layerMenu = document.getElementById("map-layer");
  const details = document.getElementById("map-site");
  const labels = new Map(data.labels.map(([name, label, unit, decimals]) => [name, { label, unit, decimals }]));
  const SEA = "#f7fafc";
  // Brown to blue, and Viridis, can be told apart with any kind of colour blindness.
  const LOSS_TO_GAIN = [[0, "#8c510a"], [0.25, "#dfa75d"], [0.5, "#e6e6e6"], [0.75, "#67a9cf"], [1, "#08519c"]];
  let shownSite = null;

  const choice = () => data.choices.find((one) => one.name === schemeMenu.value);

  // A site's figure under the chosen scheme. What that scheme built goes before what VALUE's prices say.
  function figure(name, site) {
    for (const figures of [choice().figures, data.worth[choice().rule], data.common]) {
      const value = figures[name]?.[site];
      if (value !== undefined && value !== null) return value;
    }
    return null;
  }

  function inWords(name, value) {
    const { unit, decimals } = labels.get(name);
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: "negative" };
    return value === null ? "no value" : `${value.toLocaleString("en", digits)} ${unit}`;
  }

  // Plotly reads tags in hover text.
  const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

  function fillLayerMenu() {
    const before = layerMenu.value;
    const names = data.layers.filter((name) => data.names.some((_, site) => figure(name, site) !== null));
    layerMenu.replaceChildren(...names.map((name) => new Option(labels.get(name).label, name)));
    if (names.includes(before)) layerMenu.value = before;
  }

  // The colours span all but the most extreme values, so that one odd site does not wash out the rest.
  function colourAxis(layer, values) {
    const sorted = values.filter((value) => value !== null).sort((one, other) => one - other);
    const [low, high] = [0.02, 0.98].map((share) => sorted[Math.round(share * (sorted.length - 1))] ?? 0);
    const colorbar = { orientation: "h", y: 0, yanchor: "top", thickness: 12, len: 0.8, ypad: 6 };
    colorbar.title = { text: labels.get(layer)?.unit ?? "", side: "right" };
    if (layer === "pays_percent") return { colorscale: "Viridis", cmin: 0, cmax: 100, colorbar };
    if (layer !== "net_eur_per_mwh") return { colorscale: "Viridis", cmin: low, cmax: high > low ? high : low + 1, colorbar };
    const [loss, gain] = [Math.max(-low, 1), Math.max(high, 1)];
    const zero = loss / (loss + gain);
    const place = (share) => (share < 0.5 ? 2 * share * zero : zero + (2 * share - 1) * (1 - zero));
    const colorscale = LOSS_TO_GAIN.map(([share, colour], step) => [step === 4 ? 1 : place(share), colour]);
    return { colorscale, cmin: -loss, cmax: gain, colorbar };
  }

  function draw() {
    const layer = layerMenu.value;
    const values = data.names.map((_, site) => figure(layer, site));
    const selected = new Set(choice().selected);
    const dot = Math.max(3, Math.min(9, plot.clientWidth / Math.sqrt(data.names.length) / 3));
    const area = (outline, fillcolor) => ({
      ...outline, mode: "lines", fill: "toself", fillcolor, line: { color: "#8a8a8a", width: 0.5 }, hoverinfo: "skip",
    });
    const points = (isSelected, hasValue) => {
      const sites = [...data.names.keys()].filter(
        (site) => selected.has(site) === isSelected && (values[site] !== null) === hasValue,
      );
      const line = isSelected ? { color: "#000000", width: 1.4 } : { color: "#777777", width: 0.3 };
      const colour = hasValue ? { color: sites.map((site) => values[site]), coloraxis: "coloraxis" } : { color: "#ffffff" };
      return {
        x: sites.map((site) => data.x[site]),
        y: sites.map((site) => data.y[site]),
        customdata: sites,
        text: sites.map((site) => asText(data.names[site]) + (layer ? `<br>${inWords(layer, values[site])}` : "")),
        hoverinfo: "text",
        mode: "markers",
        marker: { size: isSelected ? 1.5 * dot + 2 : dot, line, opacity: 1, ...colour },
      };
    };
    const [left, right, bottom, top] = data.frame;
    const layout = {
      margin: { l: 0, r: 0, t: 0, b: 48 },
      xaxis: { visible: false, range: [left, right], constrain: "domain" },
      yaxis: { visible: false, range: [bottom, top], constrain: "domain", scaleanchor: "x" },
      coloraxis: colourAxis(layer, values),
      dragmode: "pan",
      hovermode: "closest",
      hoverlabel: { bgcolor: "#ffffff", bordercolor: "#505a63", font: { color: "#1c2126" } },
      showlegend: false,
      plot_bgcolor: SEA,
      uirevision: "keep the zoom",
    };
    const traces = [area(data.land, "#e9e6df"), area(data.lakes, SEA)];
    for (const isSelected of [false, true]) traces.push(points(isSelected, false), points(isSelected, true));
    const modeBarButtons = [["zoomIn2d", "zoomOut2d", "resetScale2d"]];
    const config = { scrollZoom: true, responsive: true, displaylogo: false, displayModeBar: true, modeBarButtons };
    return Plotly.react(plot, traces, layout, config);
  }

  function element(tag, text) {
    const made = document.createElement(tag);
    made.textContent = text;
    return made;
  }

  function showSite() {
    if (shownSite === null) return;
    const list = document.createElement("dl");
    list.append(element("dt", "Chosen"), element("dd", choice().selected.includes(shownSite) ? "yes" : "no"));
    for (const [name, { label }] of labels) {
      const value = figure(name, shownSite);
      if (value !== null) list.append(element("dt", label), element("dd", inWords(name, value)));
    }
    details.replaceChildren(element("h3", `${data.names[shownSite]} (${data.countries[shownSite]})`), list);
    if (Object.keys(data.worth[choice().rule]).length) {
      const system = "Earnings and estimates are those in the system with the sites that lower its cost most.";
      const span = `Estimates are sums over ${data.priced_days.toLocaleString("en")} days of weather.`;
      details.append(element("small", `${system} ${span}`));
    }
  }

  schemeMenu.append(...data.choices.map((one) => new Option(one.label, one.name)));
  if (data.choices.some((one) => one.name === data.first)) schemeMenu.value = data.first;
  fillLayerMenu();
  draw().then(() => {
    plot.on("plotly_click", (event) => {
      shownSite = event.points[0].customdata;
      showSite();
    });
  });
  schemeMenu.addEventListener("change", () => {
    fillLayerMenu();
    draw();
    showSite();
  });
  layerMenu.addEventListener("change", draw);
})();
