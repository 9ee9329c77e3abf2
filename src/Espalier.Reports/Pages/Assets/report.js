// Brings the structure's card to life: the 3D view if the page has one and WebGL works, and else the drawing.
(() => {
  "use strict";

  /** How near to a point, in pixels, the pointer names it. */
  const REACH = 20;

  const card = document.getElementById("structure");
  const find = (selector) => card.querySelector(selector);
  const scene = JSON.parse(find("script").textContent);

  function showInDrawings({ current, isOverlaid }) {
    for (const drawing of card.querySelectorAll(".drawing")) {
      drawing.classList.toggle("overlaid", isOverlaid);
      drawing.querySelectorAll(".pose").forEach((pose, i) => pose.classList.toggle("current", i === current));
    }
  }

  /** The point nearest to the pointer, or -1. The path of the dots has one for each point, in their order. */
  function pointAt(drawing, event) {
    const toScreen = drawing.getScreenCTM();
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(toScreen.inverse());
    const dots = drawing.querySelector(".current .points").getAttribute("d").matchAll(/M(\S+) (\S+?)h/g);
    const distances = Array.from(dots, ([, x, y]) => Math.hypot(x - at.x, y - at.y));
    return distances.indexOf(distances.reduce((a, b) => Math.min(a, b), REACH / toScreen.a));
  }

  function nameAtPointer(event) {
    const tip = find(".pointed");
    const stage = find(".stage").getBoundingClientRect();
    tip.textContent = scene.names[pointAt(event.currentTarget, event)] ?? "";
    tip.style.left = "0";
    tip.style.left = `${Math.min(event.clientX - stage.left, stage.width - tip.offsetWidth)}px`;
    tip.style.top = `${event.clientY - stage.top - tip.offsetHeight - 10}px`;
  }

  function connectPointer() {
    for (const drawing of card.querySelectorAll(".drawing.network")) {
      drawing.addEventListener("pointermove", nameAtPointer);
      drawing.addEventListener("pointerdown", nameAtPointer);
      drawing.addEventListener("mouseleave", () => (find(".pointed").textContent = ""));
    }

    if (find(".points")) {
      find(".remark").append(" Point at a dot, or tap it, for its name.");
    }
  }

  /** The function that shows a pose; null if the page's one drawing is all that this browser can show. */
  function chooseView() {
    if (!scene.poses || !document.createElement("canvas").getContext("webgl2")) {
      connectPointer();
      return scene.poses ? null : showInDrawings;
    }

    card.querySelectorAll(".drawing").forEach((drawing) => drawing.remove());
    find(".stage").classList.add("space");
    const view = new SpaceView(find(".stage"), scene, (name) => (find(".pointed").textContent = name));
    find(".remark").textContent = (scene.runs.length > 0 ? "Helices and strands are estimated. " : "")
      + "Drag to turn, scroll to zoom, and point at any part for its name.";
    return (choice) => view.show(choice);
  }

  function connectControls(update) {
    const list = find("select");
    for (const button of card.querySelectorAll(".controls button")) {
      button.addEventListener("click", () => {
        list.selectedIndex = (list.selectedIndex + (button.name === "next" ? 1 : list.length - 1)) % list.length;
        update();
      });
    }

    find(".controls").addEventListener("change", update);
    find(".controls").hidden = false;
  }

  const show = chooseView();
  if (show) {
    const update = () => show({
      current: find("select")?.selectedIndex ?? 0,
      isOverlaid: find("[name=overlay]")?.checked ?? false,
      showsAtoms: find("[name=atoms]")?.checked ?? false,
    });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", update);
    connectControls(update);
    update();
  }
})();
