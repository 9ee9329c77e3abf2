// Brings the structure's card to life: the 3D view if the page has one and WebGL works, and else the drawing.
(() => {
  "use strict";

  const card = document.getElementById("structure");
  const find = (selector) => card.querySelector(selector);
  const ink = (name) => getComputedStyle(card).getPropertyValue(`--${name}`).trim();
  const pairsOf = (ends) => Array.from({ length: ends.length / 2 }, (_, i) => [ends[2 * i], ends[2 * i + 1]]);

  /** From blue at the first vertex, through teal and green, to gold at the last. */
  function colourAlong(share) {
    const stops = [[56, 110, 220], [24, 170, 190], [84, 190, 110], [232, 190, 50]];
    const at = Math.min(share * (stops.length - 1), stops.length - 1.001);
    const [from, to] = stops.slice(Math.floor(at));
    return from.reduce((rgb, value, i) => (rgb << 8) + Math.round(value + (to[i] - value) * (at % 1)), 0);
  }

  function showInDrawing(current, isOverlaid) {
    find(".drawing").classList.toggle("overlaid", isOverlaid);
    card.querySelectorAll(".pose").forEach((pose, i) => pose.classList.toggle("current", i === current));
  }

  class SpaceView {
    constructor(scene) {
      this.scene = scene;
      this.viewer = $3Dmol.createViewer(find(".stage"), { backgroundColor: ink("card"), antialias: true });
      this.viewer.enableFog(false);
      this.viewer.setHoverDuration(60);
      this.models = [];
    }

    pointOf(pose, vertex) {
      const [x, y, z] = this.scene.poses[pose].points.slice(3 * vertex, 3 * vertex + 3);
      return { x, y, z };
    }

    /** A pose's model is built when it is first shown, so that a large page opens quickly. */
    modelOf(pose) {
      if (!this.models[pose]) {
        const { names, links, isChain } = this.scene;
        const atoms = names.map((_, index) => ({
          ...this.pointOf(pose, index),
          index,
          elem: "C",
          bonds: [],
          bondOrder: [],
          color: isChain ? colourAlong(index / names.length) : colourAlong(0.1),
        }));
        for (const [u, v] of pairsOf(links).flatMap(([u, v]) => [[u, v], [v, u]])) {
          atoms[u].bonds.push(v);
          atoms[u].bondOrder.push(1);
        }

        const model = (this.models[pose] = this.viewer.addModel());
        model.addAtoms(atoms);
        const say = (text) => (find(".pointed").textContent = text);
        model.setHoverable({}, true, (atom) => say(names[atom.index]), () => say(""));
      }

      return this.models[pose];
    }

    styleOf(isCurrent, isOverlaid) {
      const { isChain, names, poses } = this.scene;
      if (!isChain) {
        return isCurrent ? { sphere: { radius: 0.45 }, line: { color: 0x8a9bb0 } } : { sphere: { radius: 0.25 } };
      }

      const isCrowded = names.length * poses.length > 20000;
      return !isCurrent && isCrowded ? { line: {} } : { stick: { radius: !isOverlaid ? 0.38 : isCurrent ? 0.26 : 0.1 } };
    }

    mark(pose) {
      const { viewer, scene } = this;
      const size = Math.max(1, Math.cbrt(scene.names.length / 400));
      viewer.removeAllShapes();
      for (const [vertices, name] of [[scene.symmetry, "symmetry"], [scene.anchors, "contrast"]]) {
        const shape = viewer.addShape({ color: ink(name) });
        vertices.forEach((v) => shape.addSphere({ center: this.pointOf(pose, v), radius: 0.8 * size }));
      }

      const violated = viewer.addShape({ color: ink("bad") });
      for (const pair of pairsOf(scene.poses[pose].violated)) {
        const [start, end] = pair.map((v) => this.pointOf(pose, v));
        violated.addCylinder({ start, end, radius: 0.16 * size });
        [start, end].forEach((center) => violated.addSphere({ center, radius: 0.48 * size }));
      }
    }

    show(current, isOverlaid) {
      this.scene.poses.forEach((_, pose) => {
        if (isOverlaid || pose === current) {
          this.modelOf(pose).setStyle({}, this.styleOf(pose === current, isOverlaid));
        } else {
          this.models[pose]?.setStyle({}, {});
        }
      });
      this.mark(current);
      this.viewer.setBackgroundColor(ink("card"));
      this.viewer.zoomTo(isOverlaid ? {} : { model: this.modelOf(current) });

      // The viewer fits a sphere into the height, which for a chain leaves a wide stage nearly empty.
      const { clientWidth, clientHeight } = find(".stage");
      this.viewer.zoom(Math.min(clientWidth / clientHeight, this.scene.isChain ? 1.2 : 1));
      this.viewer.render();
    }
  }

  /** The function that shows a pose; null if the page's one drawing is all that this browser can show. */
  function chooseView() {
    const data = find("script");
    if (!data) {
      return showInDrawing;
    }

    if (!document.createElement("canvas").getContext("webgl2")) {
      return null;
    }

    const scene = JSON.parse(data.textContent);
    const view = new SpaceView(scene);
    find(".drawing").remove();
    find(".remark").textContent = (scene.isChain ? "Colour runs from blue at the start to gold at the end. " : "")
      + "Drag to turn, scroll to zoom, and point at a vertex for its name.";
    return (current, isOverlaid) => view.show(current, isOverlaid);
  }

  function connectControls(update) {
    const list = find("select");
    for (const [name, step] of [["previous", list.length - 1], ["next", 1]]) {
      find(`[name=${name}]`).addEventListener("click", () => {
        list.selectedIndex = (list.selectedIndex + step) % list.length;
        update();
      });
    }

    find(".controls").addEventListener("change", update);
    find(".controls").hidden = false;
  }

  const show = chooseView();
  if (show) {
    const update = () => show(find("select")?.selectedIndex ?? 0, find("input")?.checked ?? false);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", update);
    if (find(".controls")) {
      connectControls(update);
    }

    update();
  }
})();
