// The wave along the pipe, played in the browser from frames that the kernel has worked out.

const FRAMES_PER_SECOND = 24;
const [LEFT, RIGHT, ROOF, GROUND, AXIS] = [70, 830, 8, 92, 112];

/** `ontime` hears of each instant that is shown, in ms. */
function waveAnimation(ontime) {
  const about = say("The pressure along the pipe, with arrows for the flow and a gap wherever there is a cavity");
  const picture = makeSvg("svg", { viewBox: "0 0 900 128", role: "img", "aria-label": about, class: "labkit-wave" });
  const parts = Object.fromEntries(
    ["fill", "level", "profile", "water", "cavity", "arrows", "metal"].map((name) => [name, makeSvg("path", { class: `labkit-${name}` })]),
  );
  const label = (x, y, anchor) => makeSvg("text", { x, y, "text-anchor": anchor });
  const [top, zero, end, tank] = [label(66, ROOF + 8, "end"), label(66, GROUND, "end"), label(50, AXIS + 4, "end"), label(862, AXIS + 4, "middle")];
  const level = label(RIGHT + 4, 0, "start");
  picture.append(...Object.values(parts), top, zero, end, tank, level);
  const clock = make("output");
  const scrubber = make("input", { type: "range", min: 0, value: 0, "aria-label": say("Time"), oninput: () => show(scrubber.valueAsNumber) });
  const play = button(say("Play"), () => toggle(), { "aria-pressed": "false" });
  let [frames, pressure, flow, place, playing] = [null, null, null, 0, null];

  function toggle() {
    playing = playing ? clearInterval(playing) : setInterval(tick, 1000 / FRAMES_PER_SECOND);
    play.setAttribute("aria-pressed", String(Boolean(playing)));
  }

  function tick() {
    if (!picture.isConnected) toggle();
    else show((place + 1) % frames.times.length);
  }

  function show(index) {
    scrubber.value = place = index;
    const nodes = Array.from({ length: frames.nodes }, (_, node) => ({
      x: LEFT + ((RIGHT - LEFT) * node) / (frames.nodes - 1),
      pressure: pressure[index * frames.nodes + node],
      flow: (flow[index * frames.nodes + node] - 128) / 127,
    }));
    const line = nodes.map((node) => `${node.x} ${GROUND - ((GROUND - ROOF) * node.pressure) / 255}`).join("L");
    const arrow = ({ x, flow }) => `M${x - 12 * flow} ${AXIS}h${24 * flow}m${-4 * Math.sign(flow)} -3l${4 * Math.sign(flow)} 3l${-4 * Math.sign(flow)} 3`;
    parts.profile.setAttribute("d", `M${line}`);
    parts.fill.setAttribute("d", `M${LEFT} ${GROUND}L${line}V${GROUND}z`);
    parts.arrows.setAttribute("d", nodes.slice(1, -1).filter((node) => Math.abs(node.flow) > 0.05).map(arrow).join(""));
    const cavities = nodes.filter((node) => !node.pressure);
    parts.cavity.setAttribute("d", cavities.map(({ x }) => `M${Math.max(x - 7, LEFT)} ${AXIS - 7}h14v14h-14z`).join(""));
    const time = frames.times[index].toFixed(0);
    clock.textContent = cavities.length ? say("{time} ms, cavity open", { time }) : `${time} ms`;
    ontime(frames.times[index]);
  }

  function load(fresh) {
    frames = fresh;
    [pressure, flow] = [frames.pressure, frames.flow].map((text) => Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0)));
    const y = GROUND - ((GROUND - ROOF) * frames.tank) / frames.top;
    const vessel = frames.vessel ? `M${LEFT + 14} ${AXIS - 8}v-4h-7v-14h14v14h-7` : "";
    parts.level.setAttribute("d", `M${LEFT} ${y}H${RIGHT}`);
    parts.water.setAttribute("d", `M${LEFT} ${AXIS - 8}H${RIGHT}v-8h64v30h-64v-6H${LEFT}z`);
    parts.metal.setAttribute("d", `M${LEFT - 16} ${AXIS - 8}l16 16v-16l-16 16z${vessel}M${LEFT} ${ROOF}V${GROUND}H${RIGHT}`);
    level.setAttribute("y", Math.max(y + 4, 14));
    [top, zero, end, tank, level].forEach((element, index) => {
      element.textContent = [`${localized(frames.top.toFixed(1))} bar`, "0", frames.end, say("Tank"), `${localized(frames.tank.toFixed(1))} bar`][index];
    });
    scrubber.max = frames.times.length - 1;
    show(Math.min(place, frames.times.length - 1));
  }

  const element = make("div", {}, picture, make("div", { className: "labkit-bar labkit-player" }, play, scrubber, clock));
  return { element, load };
}
