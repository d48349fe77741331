// One question: its form, its work in progress and its answer. An answer is shown only beside the choices that gave it.

import { controlOf, filesControl, valuesControl } from "./controls.js";
import { all, button, byId, element, fromBase64, save } from "./dom.js";
import { dayOf, noticesOf } from "./notices.js";
import { Refusal, answerTo, filesIn, inputFields, keyOf, send, steps, workspaceFields } from "./requests.js";
import { keep, state } from "./store.js";
import { addFiles, applySettings, ready, surveys, useFile } from "./workspace.js";

const THIS_DAY = {
  field: "as_of",
  kind: "flag",
  label: "Only the chosen day",
  help: "For a period, untick it and see “More options”.",
  start: "true",
  isMain: true,
};
// Stopping a worker costs a new one its start, so work that is no longer wanted gets this long to end by itself.
const GRACE_MS = 2000;

export class Tab {
  controls = new Map();
  // The downloads that came with a long answer.
  made = new Map();

  constructor(spec, checksFiles) {
    Object.assign(this, spec, { checksFiles, node: document.querySelector(`[data-tab="${spec.id}"]`) });
    for (const part of ["notes", "working", "error", "handover", "result", "offers", "attachments"])
      this[part] = this.node.querySelector(`.${part}`);
    this.link = document.querySelector(`.tabs [href="#${this.id}"]`);
    this.form = this.node.querySelector("form");
    const [main, more] = all(".fields", this.form);
    this.options = [...this.fields, ...(this.day === "optional" && !checksFiles ? [THIS_DAY] : [])];
    for (const option of this.options) {
      const control = option.kind === "files" ? filesControl(option, addFiles) : controlOf(option);
      this.controls.set(option.field, control);
      (option.isMain ? main : more).append(control.node);
    }
    if (this.id === "values") {
      this.controls.set("set", (this.values = valuesControl()));
      main.append(this.values.node);
    }
    // With nothing to fill in, a question is asked as soon as it is opened.
    this.asksItself = !main.children.length;
    this.form.classList.toggle("brief", this.asksItself);
    more.parentElement.hidden = !more.children.length;
    if (this.asksItself) more.parentElement.append(this.form.querySelector(".actions"));
    this.form.onsubmit = (event) => (event.preventDefault(), this.ask());
    this.form.oninput = ({ target }) =>
      target.type !== "file" && this.edited(target.closest("[data-field]")?.dataset.field ?? "set");
    this.working.querySelector("button").onclick = () => this.cancel();
    this.handover.addEventListener("keydown", ({ key }) => key === "Escape" && this.closeMenu());
    this.handover.onclick = ({ target }) => target.dataset.format && this.download(target.dataset);
  }

  get typed() {
    return (state.choices.forms[this.id] ??= {});
  }

  edited(field) {
    this.typed[field] = this.controls.get(field).read();
    keep("choices");
    this.clear();
    this.notes.replaceChildren(...noticesOf(this));
  }

  // The days that a question needs start as those that the files suggest.
  startOf({ field, start, isNeeded }) {
    if (!isNeeded || !["from", "to"].includes(field)) return start;
    const second = this.fields.find((each) => each.tableField);
    const { day, before, first } = surveys.files;
    const earlier = !second ? first : surveys[second.field] ? dayOf(second.field) : day === state.choices.day && before;
    return field === "to" ? state.choices.day : earlier !== state.choices.day && earlier;
  }

  fill() {
    for (const option of this.options) {
      const control = this.controls.get(option.field);
      const values = this.typed[option.field] ?? [this.startOf(option)].filter(Boolean);
      // Writing would take the focus from someone who is typing.
      if (JSON.stringify(control.read()) !== JSON.stringify(values)) control.write(values);
    }
    this.values?.write(this.typed.set ?? []);
    // Nothing that shapes the answer is out of sight.
    const isGiven = ({ field, start, isMain }) => !isMain && this.controls.get(field).read().join() !== start;
    if (this.options.some(isGiven)) this.form.querySelector(".fold").open = true;
    this.notes.replaceChildren(...noticesOf(this));
  }

  // With `own`, that stands in for the form.
  request(own) {
    const fields = this.takesInput ? workspaceFields(this.takes) : [];
    const isOneDay = this.day === "needed" || this.controls.get("as_of")?.read().length;
    if (isOneDay && !state.choices.day)
      throw new Refusal({ error: "Choose the day first. Your files do not say which it is." });
    if (isOneDay || (this.checksFiles && state.choices.day)) fields.push(["as_of", state.choices.day]);
    if (own) return [...fields, ...own];
    for (const option of this.fields.filter((each) => each.kind === "files")) {
      const files = filesIn(option.field);
      if (option.isNeeded && !files.length) throw new Refusal({ error: `Add a file under “${option.label}” first.` });
      if (files.length && this.takesInput && !filesIn("files").length) {
        const why = `The sample is made up, so it cannot go with your file under “${option.label}”.`;
        throw new Refusal({ error: `Add your own tables to “Your files” first. ${why}` });
      }
      fields.push(
        ...(option.tableField
          ? inputFields(option.field, option.tableField)
          : files.map((file) => [option.field, file])),
      );
    }
    if (this.values && !this.values.read().length) throw new Refusal({ error: "Type a value to try first." });
    for (const [field, control] of this.controls)
      if (field !== "as_of") fields.push(...control.read().map((value) => [field, value]));
    return fields;
  }

  currentKey() {
    try {
      return keyOf(this.request());
    } catch {
      return null;
    }
  }

  clear() {
    const { running } = this;
    setTimeout(() => running?.abort(), GRACE_MS);
    this.running = this.shown = null;
    this.busy();
    this.result.replaceChildren();
    this.error.hidden = this.handover.hidden = true;
  }

  cancel() {
    this.running?.abort();
    this.clear();
    this.result.replaceChildren(
      element(
        "p",
        { role: "status" },
        "Cancelled. The work has stopped. ",
        button("Start again", () => this.ask(), "link"),
      ),
    );
    this.result.focus();
  }

  busy(words, done, total) {
    const bar = this.working.querySelector("progress");
    this.working.hidden = !words;
    this.link.classList.toggle("busy", Boolean(words));
    this.working.querySelector("span").textContent = total
      ? `${words}: ${done.toLocaleString()} of ${total.toLocaleString()}`
      : words;
    total ? Object.assign(bar, { max: total, value: done }) : bar.removeAttribute("value");
  }

  fail(error) {
    const words =
      error instanceof Refusal ? error.message : "The answer broke off. Check that the server is still running.";
    this.error.replaceChildren(error.html ? element("div", { html: error.html }) : words);
    this.error.hidden = false;
    this.dateLinks();
  }

  // Brings the tab up to date with the workspace.
  async open() {
    // The form can be used while the files are still being read.
    this.fill();
    await ready;
    this.fill();
    if (this.values) await (this.listing = Promise.all([this.listing, this.listValues()]));
    const [key, kept, isWanted] = [this.currentKey(), state.answers[this.id], this.isWanted];
    this.isWanted = false;
    // One that was asked while the files were being read has yet to take its fields, and will take these.
    if (this.running?.isWaiting) return;
    if (key && [this.shown?.key, this.running?.key].includes(key)) return;
    if (kept?.key === key) return (this.clear(), this.show(kept));
    if (this.asksItself || isWanted) return this.ask(key);
    if (this.shown || this.running) this.clear();
  }

  // Each workspace is listed once, since a second drawing would take the box from under someone who is typing.
  async listValues() {
    let key;
    try {
      const fields = [...workspaceFields(), ["as_of", state.choices.day]];
      if ((key = keyOf(fields)) === this.listed) return;
      this.listed = key;
      this.values.show([]);
      this.request([]);
      const values = await answerTo("page/values", fields);
      if (key === this.listed) (this.values.show(values), this.dateLinks());
    } catch (error) {
      if (key && key !== this.listed) return;
      this.values.show([]);
      this.listed = null;
      this.fail(error);
    }
  }

  async ask(key) {
    this.clear();
    const running = (this.running = Object.assign(new AbortController(), { key, isWaiting: true }));
    this.busy("Working…");
    try {
      await ready;
      running.isWaiting = false;
      this.fill();
      const fields = this.request();
      running.key = keyOf(fields);
      this.made = new Map();
      for await (const step of steps(`api/${this.command}`, fields, running.signal)) {
        if (running !== this.running) continue;
        if (step.progress) this.busy(step.progress, step.done, step.total);
        else if (step.download) this.made.set(`${running.key} ${step.download}`, fromBase64(step.content));
        else {
          this.show((state.answers[this.id] = { ...step, key: running.key }));
          keep("answers");
          if (!this.asksItself && !this.node.hidden) byId("notices").scrollIntoView({ block: "start" });
        }
      }
      if (running === this.running && !this.shown) throw new Error();
    } catch (error) {
      if (running === this.running) this.fail(error);
    }
    if (running === this.running) ((this.running = null), this.busy());
  }

  show(answer) {
    this.busy();
    this.shown = answer;
    // The server has escaped every piece of the user's text in this markup.
    this.result.innerHTML = answer.html;
    const offers = answer.attachments.map(({ name, label, field, content }) => {
      const use = () => (useFile(name, fromBase64(content), field), this.onward());
      return field && button(`Use the ${label.toLowerCase()}`, use, "");
    });
    const saver = ({ name, label, content }) =>
      button(label, () => (this.closeMenu(), save(fromBase64(content), name)), "link");
    this.attachments.replaceChildren(...answer.attachments.map(saver));
    if (this.checksFiles && answer.ok)
      offers.push(button(`Go on to the ${this.next.label.toLowerCase()}`, () => this.onward(), ""));
    if (this.values) offers.push(button("Keep these values", () => this.keepValues(), ""));
    this.offers.replaceChildren(...offers.filter(Boolean));
    this.handover.hidden = false;
    this.dateLinks();
  }

  onward() {
    location.hash = this.next.id;
    byId("content").focus();
  }

  keepValues() {
    const pairs = this.values.read().map((value) => ["set", value]);
    this.typed.set = [];
    applySettings(pairs);
    this.onward();
  }

  // A rule opens as it stood on the day whose rules were used.
  dateLinks() {
    const day = state.choices.settings.find(([field]) => field === "rules_as_of")?.[1] ?? state.choices.day;
    for (const link of day ? all('a[href^="rules/"]', this.node) : []) link.search = `date=${day}`;
  }

  closeMenu() {
    this.handover.querySelector("details").open = false;
    this.handover.querySelector("summary").focus();
  }

  async download({ format, ending }) {
    this.closeMenu();
    try {
      const fields = this.request();
      const days = fields.filter(([field]) => ["as_of", "from", "to"].includes(field));
      const name = [this.command, ...days.map(([, day]) => day)].join("-");
      this.busy("Making the file…");
      const made = this.made.get(`${this.shown.key} ${format}`);
      if (!made) this.running = Object.assign(new AbortController(), { key: this.shown.key });
      const path = `api/${this.command}?format=${format}`;
      save(made ?? (await (await send(path, fields, this.running.signal)).blob()), `${name}.${ending}`);
    } catch (error) {
      if (error.name !== "AbortError") this.fail(error);
    }
    if (this.shown) this.busy();
  }

  // Opens this question's answer beneath the row of another's, or closes it again.
  async beneath(opener, own) {
    const [row, isOpen] = [opener.closest("tr"), opener.ariaExpanded === "true"];
    opener.ariaExpanded = String(!isOpen);
    if (isOpen) return row.nextElementSibling.remove();
    const cell = element("td", { colspan: row.cells.length }, "Working…");
    row.after(element("tr", { class: "beneath" }, cell));
    const starts = this.fields.filter((each) => each.start).map((each) => [each.field, each.start]);
    try {
      const whole = element("div", {
        html: (await answerTo(`api/${this.command}`, this.request([...starts, ...own]))).html,
      });
      const trees = all(".tree", whole);
      cell.replaceChildren(...(trees.length ? trees : [whole]));
    } catch (error) {
      cell.replaceChildren(element("div", { class: "error", html: error.html ?? "" }, !error.html && error.message));
    }
  }
}
