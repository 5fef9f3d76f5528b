// The form of layers: which scenes, layers, colours, marks and backgrounds are on.
import { backgroundLayer, sceneLayer } from "./ground.js";

const GROUPS = ["scenes", "layers", "source", "pale", "marks", "backgrounds"];

export class Layers {
  // The form starts as the address says. `onChange` is called after each change.
  constructor(map, config, form, given, onChange) {
    Object.assign(this, { map, config, form, shown: new Map() });
    this.credits = L.control.attribution({ prefix: false, position: "bottomleft" }).addTo(map);
    for (const name of GROUPS.filter((each) => given.has(each))) {
      for (const box of this.boxes(name)) box.checked = given.get(name).split(",").includes(box.value);
    }
    form.onchange = ({ target }) => {
      if ("all" in target.dataset) for (const box of target.closest("fieldset").elements) box.checked = target.checked;
      this.apply();
      onChange();
    };
    this.apply();
  }

  boxes(name) {
    return [...this.form.querySelectorAll(`[name=${name}]`)];
  }

  on(name) {
    return this.boxes(name).filter((box) => box.checked).map((box) => box.value);
  }

  // For the address: the groups that differ from how the page came.
  changed() {
    const differing = GROUPS.filter((name) => this.boxes(name).some((box) => box.checked !== box.defaultChecked));
    return Object.fromEntries(differing.map((name) => [name, this.on(name).join()]));
  }

  look() {
    const { layers = null, source = null } = this.changed();
    return { layers, source };
  }

  // For the server: what the reader sees.
  values() {
    return { scenes: this.on("scenes").join(), system: this.config.system, ...this.look() };
  }

  apply() {
    for (const all of this.form.querySelectorAll("[data-all]")) {
      const boxes = [...all.closest("fieldset").querySelectorAll("[name]")];
      all.checked = boxes.every((box) => box.checked);
      all.indeterminate = !all.checked && boxes.some((box) => box.checked);
    }
    const wanted = new Map(), look = this.look();
    this.config.scenes.forEach((scene, i) => {
      if (this.on("scenes").includes(scene.name)) wanted.set(scene.name + JSON.stringify(look), () => sceneLayer(this.config, scene, 50 - i, look));
    });
    for (const background of this.config.backgrounds) {
      if (this.on("backgrounds").includes(String(background.id))) wanted.set(background.id, () => backgroundLayer(background));
    }
    for (const [key, layer] of [...this.shown].filter(([each]) => !wanted.has(each))) {
      layer.remove();
      this.shown.delete(key);
    }
    for (const [key, make] of wanted) if (!this.shown.has(key)) this.shown.set(key, make().addTo(this.map));
  }
}
