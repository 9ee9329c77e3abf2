// The 3D view of a scene, drawn by 3Dmol.js.
const SpaceView = (() => {
  "use strict";

  const { Vector3 } = $3Dmol;

  /** With more residues or points than this in all poses together, each is drawn more cheaply. */
  const MANY_RESIDUES = 3000;
  const MANY_POINTS = 20000;

  /** More marks of one kind are drawn smaller, so that the structure shows between them. */
  const MANY_MARKS = 30;

  /** The solid for each kind of mark, as rings of four corners from top to bottom: [height, radius]. */
  const SOLIDS = {
    anchors: [[1.2, 0], [-0.7, 1.3], [-0.7, 0]],
    ambiguous: [[1.1, 0], [0, 1.1], [-1.1, 0]],
    flips: [[0.8, 0], [0.8, 1.13], [-0.8, 1.13], [-0.8, 0]],
  };

  const ink = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
  const pairsOf = (ends) => Array.from({ length: ends.length / 2 }, (_, i) => [ends[2 * i], ends[2 * i + 1]]);

  /** The triangles of a solid. They share no corners, so that each is shaded flat. */
  function solidAt(centre, rings, size) {
    const corner = ([height, radius], quarter) => {
      const angle = 0.5 + (quarter * Math.PI) / 2;
      return new Vector3(radius * Math.sin(angle), height, radius * Math.cos(angle)).multiplyScalar(size).add(centre);
    };
    const vertexArr = rings.slice(1).flatMap((lower, i) => [0, 1, 2, 3].flatMap((q) => [
      ...(lower[1] > 0 ? [corner(rings[i], q), corner(lower, q), corner(lower, q + 1)] : []),
      ...(rings[i][1] > 0 ? [corner(rings[i], q), corner(lower, q + 1), corner(rings[i], q + 1)] : []),
    ]));
    return { vertexArr, faceArr: vertexArr.map((_, i) => i) };
  }

  /** The viewer turns a ribbon towards each residue's O, which an instance seldom has. The binormal stands in. */
  function ribbonGuide(trace, i) {
    const at = Math.max(Math.min(i, trace.length - 2), 1);
    const [back, ahead] = [at - 1, at + 1].map((j) => new Vector3().subVectors(trace[j] ?? trace[0], trace[at]));
    const across = back.cross(ahead);
    return (across.length() > 0 ? across.normalize() : new Vector3(0, 0, 1)).add(trace[i]);
  }

  return class {
    constructor(stage, scene, sayName) {
      this.stage = stage;
      this.scene = scene;
      this.sayName = sayName;
      this.residues = scene.runs.reduce((sum, run) => sum + run.points.length, 0);
      const cartoonQuality = this.residues * scene.poses.length > MANY_RESIDUES ? 3 : 8;
      this.viewer = $3Dmol.createViewer(stage, { backgroundColor: ink("card"), antialias: true, cartoonQuality });
      this.viewer.enableFog(false);
      this.viewer.setHoverDuration(60);

      // A pose's models are built when they are first shown, so that a large page opens quickly.
      this.atomModels = [];
      this.cartoonModels = [];
    }

    pointOf(pose, point) {
      return new Vector3(...this.scene.poses[pose].points.slice(3 * point, 3 * point + 3));
    }

    colourAlong(share) {
      return this.scene.palette[Math.floor(share * this.scene.palette.length)];
    }

    addModel(atoms) {
      const model = this.viewer.addModel();
      model.addAtoms(atoms.map((atom, index) => ({ elem: "C", bonds: [], bondOrder: [], index, ...atom })));
      model.setHoverable({}, true, (atom) => this.sayName(this.scene.names[atom.point]), () => this.sayName(""));
      return model;
    }

    addAtoms(pose) {
      const { names, links, isChain } = this.scene;
      const atoms = names.map((_, point) => ({
        ...this.pointOf(pose, point),
        point,
        bonds: [],
        bondOrder: [],
        color: this.colourAlong(isChain ? point / names.length : 0.1),
      }));
      for (const [u, v] of pairsOf(links).flatMap(([u, v]) => [[u, v], [v, u]])) {
        atoms[u].bonds.push(v);
        atoms[u].bondOrder.push(1);
      }

      return this.addModel(atoms);
    }

    /** Each run is a chain of its own, so that the ribbon is broken between them. */
    addCartoon(pose) {
      let resi = 0;
      return this.addModel(this.scene.runs.flatMap(({ points }, run) => {
        const trace = points.map((point) => this.pointOf(pose, point));
        const shapes = this.scene.poses[pose].shapes[run];
        return points.flatMap((point, i) => {
          const color = this.colourAlong(resi / this.residues);
          const residue = { point, chain: `${run}`, resi: ++resi, resn: "UNK", ss: shapes[i], color };
          return [
            { ...residue, ...trace[i], atom: "CA" },
            { ...residue, ...ribbonGuide(trace, i), atom: "O", elem: "O" },
          ];
        });
      }));
    }

    atomStyle({ isCurrent, isOverlaid }) {
      const { isChain, names, poses } = this.scene;
      if (!isChain) {
        return isCurrent ? { sphere: { radius: 0.45 }, line: { color: 0x8a9bb0 } } : { sphere: { radius: 0.25 } };
      }

      if (!isCurrent) {
        return names.length * poses.length > MANY_POINTS ? { line: {} } : { stick: { radius: 0.1 } };
      }

      return { stick: { radius: isOverlaid || this.residues > 0 ? 0.26 : 0.38 } };
    }

    /** Ribbons would hide marked distances, and how overlaid poses differ, so those get a thin trace. */
    cartoonStyle({ isCurrent, isOverlaid }) {
      const isThin = isOverlaid || this.scene.poses.some((pose) => pose.violated.length > 0);
      const width = isCurrent ? 0.25 : 0.1;
      return { cartoon: isThin ? { width, thickness: width } : { arrows: true } };
    }

    markPoints(pose, size) {
      for (const marks of this.scene.marks) {
        const shape = this.viewer.addShape({ color: ink(marks.ink) });
        const radius = marks.points.length > MANY_MARKS ? 0.65 * size : size;
        marks.points.forEach((v) => shape.addCustom(solidAt(this.pointOf(pose, v), SOLIDS[marks.kind], radius)));
      }
    }

    markPairs(pose, size) {
      const shape = this.viewer.addShape({ color: ink("bad") });
      const endsOf = (pairs) => pairsOf(pairs).map((pair) => pair.map((v) => this.pointOf(pose, v)));
      for (const [start, end] of endsOf(this.scene.poses[pose].violated)) {
        shape.addCylinder({ start, end, radius: 0.16 * size });
        [start, end].forEach((center) => shape.addSphere({ center, radius: 0.48 * size }));
      }

      for (const [start, end] of endsOf(this.scene.proof)) {
        shape.addDashedCylinder({ start, end, radius: 0.1 * size, dashLength: 0.4 * size, gapLength: 0.3 * size });
      }
    }

    nameAll(pose) {
      const style = { fontSize: 14, fontColor: ink("text"), showBackground: false, screenOffset: { x: 6, y: 6 } };
      this.viewer.removeAllLabels();
      this.scene.names.forEach((name, point) =>
        this.viewer.addLabel(name, { ...style, position: this.pointOf(pose, point) }, undefined, true));
    }

    show({ current, isOverlaid, showsAtoms }) {
      const { viewer, scene } = this;
      const isCartoon = this.residues > 0 && !showsAtoms;
      const models = isCartoon ? this.cartoonModels : this.atomModels;
      [...this.atomModels, ...this.cartoonModels].forEach((model) => model?.setStyle({}, {}));
      for (const pose of isOverlaid ? scene.poses.keys() : [current]) {
        models[pose] ??= isCartoon ? this.addCartoon(pose) : this.addAtoms(pose);
        const standing = { isCurrent: pose === current, isOverlaid };
        models[pose].setStyle({}, isCartoon ? this.cartoonStyle(standing) : this.atomStyle(standing));
      }

      const size = Math.max(1, Math.cbrt((this.residues || scene.names.length) / 400));
      viewer.removeAllShapes();
      this.markPoints(current, size);
      this.markPairs(current, size);
      if (scene.namesAll) {
        this.nameAll(current);
      }

      viewer.setBackgroundColor(ink("card"));
      viewer.zoomTo({ model: isOverlaid ? models : models[current] });

      // The viewer fits a sphere into the height, which for a chain leaves a wide stage nearly empty.
      viewer.zoom(Math.min(this.stage.clientWidth / this.stage.clientHeight, scene.isChain ? 1.1 : 1));
      viewer.render();
    }
  };
})();
