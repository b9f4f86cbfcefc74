// The controls of a what-if.
import { rowBeside } from '../src/report/control-values';
import { formatCell } from '../src/report/format';
import { labelOf, type Naming } from '../src/report/naming';
import { rowsIn, type Control, type Field, type RowsControl } from '../src/report/what-if';
import { button, choice, slider, textBox } from './controls';
import { html } from './dom';

type Value = number | string;

function fieldFor(field: Field, value: Value, naming: Naming, set: (value: Value) => void): HTMLElement {
  const label = labelOf(naming, field.label);
  if (field.type === 'slider')
    return slider({ ...field, label, initial: Number(value) }, (at) => formatCell(at, field.format), set);
  const options = field.options.map((option) => labelOf(naming, option));
  return choice(label, options, field.options.indexOf(String(value)), (index) => set(field.options[index]));
}

function rowsFor(control: RowsControl, value: Value, naming: Naming, set: (value: Value) => void): HTMLElement {
  const rows = rowsIn(value);
  const list = html('div');
  const add = button(`Add a ${control.noun}`, () => {
    rows.push(rowBeside(control, rows));
    redraw();
    list.lastElementChild?.querySelector('input')?.focus();
  });
  const changed = (): void => set(JSON.stringify(rows));

  function rowAt(at: number): HTMLElement {
    const name = textBox(`Name of the ${control.noun}`, rows[at].name, (typed) => {
      rows[at] = rowBeside(control, rows.toSpliced(at, 1), { ...rows[at], name: typed });
      changed();
      return rows[at].name;
    });
    const remove = button('Remove', () => {
      rows.splice(at, 1);
      redraw();
      add.focus();
    });
    remove.disabled = rows.length <= control.least;
    const fields = control.fields.map((field) =>
      fieldFor(field, rows[at].values[field.key], naming, (chosen) => {
        rows[at] = { ...rows[at], values: { ...rows[at].values, [field.key]: chosen } };
        changed();
      }),
    );
    return html('div', { class: 'row', role: 'group' }, html('div', { class: 'heading' }, name, remove), ...fields);
  }

  function draw(): void {
    list.replaceChildren(...rows.map((_, at) => rowAt(at)));
    add.disabled = rows.length >= control.most;
  }

  function redraw(): void {
    draw();
    changed();
  }

  draw();
  return html(
    'section',
    { class: 'rows' },
    html('div', { class: 'heading' }, html('h2', {}, control.label), add),
    list,
  );
}

export function controlFor(control: Control, value: Value, naming: Naming, set: (value: Value) => void): HTMLElement {
  return control.type === 'rows' ? rowsFor(control, value, naming, set) : fieldFor(control, value, naming, set);
}
